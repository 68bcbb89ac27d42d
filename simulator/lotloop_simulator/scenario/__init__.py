"""A scenario as types: the plant, its demand and the policy. Reading one is the job of `lotloop.files`."""
