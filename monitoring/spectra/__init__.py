"""Sum the counted cycles into the measured spectra of details."""
