"""An LCE or equality query, probe by probe."""
