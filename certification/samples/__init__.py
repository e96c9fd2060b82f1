"""Sample accounts and jobs, made through the real procedure and labelled as samples throughout."""
