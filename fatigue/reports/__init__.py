"""Reports and exports, the approval and comparison of assessments, and the operators' feed."""
