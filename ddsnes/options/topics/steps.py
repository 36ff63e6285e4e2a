"""How it is solved."""

from ..values import Option, flag, not_negative, positive, several, text, whole

STEPS = {
    "dt": Option(positive, "T", "the step; with -dt_adapt, the first step"),
    "t_end": Option(positive, "T", "the end time"),
    "steady": Option(flag, "", "solve for the steady state, with the initial one as a guess"),
    "dt_adapt": Option(flag, "[0|1]", "error-controlled steps (on for soil and stefan)"),
    "dt_order": Option(whole(1, 2), "1|2", "order in time (1; with -dt_adapt, 2)"),
    "dt_tol": Option(positive, "X", "their relative error per step (3e-4)"),
    "dt_max": Option(positive, "T", "their upper limit (none)"),
    "breakpoints": Option(several(not_negative), "T[,...]", "times at which a function of t jumps"),
    "shortest_pulse": Option(positive, "T", "of a function of t, sure to be seen (t_end / 10000)"),
}
SOLVER = {
    "snes_type": Option(
        text, "NAME", "nested (default), madaptive, mscheme, lscheme, newtonls, ..."
    ),
    "snes_balance_tol": Option(not_negative, "X", "stop on the residual (1e-8)"),
    "snes_increment_tol": Option(not_negative, "X", "stop on E_lin (1e-6 in the paper's schemes)"),
    "snes_mscheme_m": Option(positive, "M", "M of mscheme (0.01)"),
}
