"""What Lotloop writes: results, and scenarios afresh or as edits to the user's own file."""
