"""The open archive and the laboratory's own lists: people, equipment, benches and part types."""
