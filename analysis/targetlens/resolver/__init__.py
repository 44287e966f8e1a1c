"""The resolver that all dialects share: from names to definitions and uses, edges, cycles, and what reaches what."""

from targetlens.resolver.resolver import Edge, Resolver

__all__ = ["Edge", "Resolver"]
