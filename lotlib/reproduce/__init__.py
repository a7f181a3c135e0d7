"""Running the notebooks and reporting on them: the back end of `lotlib reproduce`."""
