"""Reading the user's own tables of distances, and finding a study's points in them."""
