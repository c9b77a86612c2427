"""The mathematics: one SymPy script per theory."""

# Each built-in topic is a script here, with the files in published/ that make claims about it.
TOPICS = {
    "sliding": ("vijayan",),
    "gazetas": ("gazetas",),
    "rocking": ("hatzikonstantinou", "fotopoulou"),
    "charts": (),
    "pais_kausel": (),
    "plate": (),
    "halfspace": (),
}
