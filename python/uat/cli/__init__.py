"""The bodies of the commands in apps/. Each module here without an underscore has ``main(argv)``."""
