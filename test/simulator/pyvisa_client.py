"""Reads sweeps with PyVISA's pure-Python backend, and prints them as JSON.

Its one argument is a JSON list of jobs, as foreign-clients.test.ts writes them.
"""
import json
import sys

import pyvisa
from pyvisa_py.protocols import rpc

results = []
for job in json.loads(sys.argv[1]):
    rpc.PMAP_PORT = job.get("portmapperPort", 111)
    analyzer = pyvisa.ResourceManager("@py").open_resource(job["resource"], timeout=20000)
    if job["resource"].endswith("SOCKET"):
        analyzer.read_termination = "\n"
    identity = analyzer.query("*IDN?").strip()
    for command in job["trigger"]:
        analyzer.write(command)
    analyzer.query("*OPC?")
    if "bigEndian" in job:
        values = analyzer.query_binary_values(job["read"], datatype="d", is_big_endian=job["bigEndian"])
    else:
        values = analyzer.query_ascii_values(job["read"])
    if job["resource"].endswith("INSTR"):
        analyzer.clear()
        analyzer.read_stb()
    results.append(dict(identity=identity, values=values, error=analyzer.query("SYST:ERR?").strip()))
    analyzer.close()
print(json.dumps(results))
