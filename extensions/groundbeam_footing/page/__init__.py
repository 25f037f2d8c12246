"""The page of `groundbeam app`. It edits a case and shows results, and computes nothing itself."""
