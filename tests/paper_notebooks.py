"""The notebooks that are papers, each with the number of its paper's last equation."""

PAPERS = {
    "01_shear_capacity": 14,
    "02_shear_failure": 14,
    "03_stiffness_and_cracking": 8,
    "04_half_plane": 9,
    "05_possibility_design": 14,
}
