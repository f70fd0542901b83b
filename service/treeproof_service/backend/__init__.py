"""The operations behind the commands, carried out in this process or by a server."""
