"""`ddsnes study`."""

import math
import re
import zlib
from pathlib import Path

from ..errors import InputError, choose
from ..options import values
from ..options.ambient import without_inherited
from ..options.given import Options
from ..parallel import Comm, together
from ..stepping.stop import StopRequest
from ..study.cases import MODELS, SCHEMES, Subject
from .help import STUDY
from .inspect import require_among
from .models import build

PAPER = ("pme", "toy", "biofilm", "richards")


def study(words: dict[str, str], comm: Comm, stop: StopRequest) -> None:
    with together(comm):
        from ..study.run import run_study  # it needs matplotlib, which may be missing

        words = without_inherited(words, but=["wall_time"])
        require_among("study", words, STUDY)
        options = Options({n: w for n, w in words.items() if n in ("output", "wall_time", "model")})
        try:
            quick, slow = (values.flag(words.get(name, "0")) for name in ("quick", "lscheme"))
        except ValueError as wanted:
            raise InputError(f"-quick and -lscheme take no value, or {wanted}.") from None
        folder = Path(options.get("output", "study"))
        names = options.get("model", ",".join(PAPER if quick else MODELS)).split(",")
        subjects = [_subject(name) for name in dict.fromkeys(names)]
        schemes = [scheme for scheme in SCHEMES if slow or scheme != "L"]
        cases = [case for subject in subjects for case in subject.cases(schemes, quick)]
    report = run_study(subjects, cases, folder, comm, stop, options.get("wall_time", math.inf))
    if comm.rank == 0:
        print(report)


def _subject(model: str) -> Subject:
    if not model.endswith(".py"):
        return Subject.of_paper(choose("model to study", model, MODELS))
    problem = build(Options({"model": model}))
    # The name goes into file names and CSV cells, so it keeps only letters and digits. The
    # checksum stops a study from resuming with the cases of a problem that has since changed.
    stem = re.sub(r"[^A-Za-z0-9]+", "_", Path(model).stem)
    return Subject.of_user(f"{stem}_{zlib.crc32(Path(model).read_bytes()):08x}", problem)
