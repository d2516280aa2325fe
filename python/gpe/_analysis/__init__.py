"""Analyses that run a request many times: scans and tests."""
