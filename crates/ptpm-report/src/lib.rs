//! Matches and incidents as text, JSON, CSV and Arrow, with statistics and plots.
