"""Recipes, and turning them into problems, results and files. No Qt."""
