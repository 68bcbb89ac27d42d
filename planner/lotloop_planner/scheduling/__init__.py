"""Which machine makes which lot at which hour, where machines wait for components, room, crews and tools."""
