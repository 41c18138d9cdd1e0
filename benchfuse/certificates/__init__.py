"""What a certificate states, apart from how it is laid out."""
