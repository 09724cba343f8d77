"""One program for each peer, which runs in the peers' environment and prints a line of JSON."""
