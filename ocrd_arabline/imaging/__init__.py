"""Decoding images, and what is measured on their pixels: grey, components, edges and text scale."""
