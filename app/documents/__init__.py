"""Protocols, certificates and notices as PDF/A."""
