"""Meltemi's dashboard. Start it with `streamlit run app.py`."""

from contextlib import nullcontext

import streamlit as st

# A server's first visitor waits for the imports. Later runs spare the browser the spinner.
with nullcontext() if st.session_state else st.spinner("Starting Meltemi"):
    from pages.parts import shell

shell.run()
