"""What a sweep will do, worked out before any instrument is touched."""
