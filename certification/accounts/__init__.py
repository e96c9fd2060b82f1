"""Accounts, organisations, roles, invitations and mail: the functions that write them."""
