"""Every verdict on a study, as data. The report and the terminal put it into words."""
