"""What is kept, and how a job stops and goes on."""

from ..values import Option, duration, flag, not_negative, number, several, text, whole

RESULTS = {
    "output": Option(text, "FILE", "the HDF5 result; holds the first and last states"),
    "output_every": Option(whole(0), "N", "also store every Nth step"),
    "output_times": Option(several(not_negative), "T,...", "also land on and store these times"),
    "output_fields": Option(several(text), "NAME,...", "which fields to store (all)"),
    "output_compression": Option(whole(0, 9), "0-9", "gzip level (0)"),
    "observe": Option(several(number), "X,...", "points whose values are stored at every step"),
    "overwrite": Option(flag, "", "replace an existing result"),
    "restart": Option(text, "FILE", "continue that run, in that file"),
    "wall_time": Option(duration, "S|HH:MM:SS", "stop with a checkpoint before then"),
    "checkpoint_interval": Option(duration, "S|HH:MM:SS", "wall time between checkpoints (60)"),
    "progress": Option(flag, "[0|1]", "show progress (on in the command, off in Python)"),
    "options_file": Option(text, "FILE", "more options, written as on the command line"),
    "options_file_yaml": Option(text, "FILE", "more options, in YAML"),
}
