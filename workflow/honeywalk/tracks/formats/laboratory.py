"""The CEAB-CSIC laboratory's layout, `N_ind,Frame,Xmm,Ymm,Crossings,Time_sec,node`, as R writes it."""

from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._long import read_long

_REQUIRED = ["n_ind", "xmm", "ymm"]


def _is_header(names: list[str]) -> bool:
    return set(_REQUIRED) <= set(names) and ("time_sec" in names or "frame" in names)


def recognises(source: TrackSource) -> bool:
    return bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    header = source.header(_is_header, [*_REQUIRED, "time_sec"])
    has_row_names = header.check_alignment(row_names=True)
    samples, _ = read_long(
        header,
        options,
        ant=header.index("n_ind"),
        x=header.index("xmm"),
        y=header.index("ymm"),
        time=header.find("time_sec"),
        frame=header.find("frame"),
    )
    samples.unit = "mm"
    samples.rejected["no_identity"] = samples.ants.among("NA")
    if has_row_names:
        samples.notes.append("Each row starts with a row name from R, which was passed over.")
    return samples
