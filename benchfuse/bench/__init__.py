"""What is connected: the bench file, addresses, drivers' protocols, plug-ins and channels."""
