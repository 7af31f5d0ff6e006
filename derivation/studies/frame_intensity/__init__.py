"""The five-storey frame of Fasan (2022), SIGMA-2 D6-087, against 22 intensity measures."""
