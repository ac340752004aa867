"""The Across versions page, and the versions that hold the node under the pointer."""
