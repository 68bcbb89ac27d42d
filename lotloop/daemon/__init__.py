"""The plant as a daemon: paced, durable, and open to Prometheus and to events."""
