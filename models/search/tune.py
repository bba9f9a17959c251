import os
TUNE = dict(lifted=10, longest=10, whole=0.02, gap=0.9, nearby=20, further=0.2, new=0.02, prefit=0, hope=0.3, rate=0.0001, infeasible=0.5, far=0.02, focus=0.2, floor=0.01, markup=10, share=0.2, hot=0.5, cold=0.01, region=250, rounds=0.1, sync=0, fleet=0.5, first=0.7, pause=0.9, resume=0.4, sp=0.33, last=0.85, alt=2, cycle=150, cols=3000, patch=200, pool=20000)
for item in os.environ.get("TUNE", "").split():
    TUNE[item.split("=")[0]] = float(item.split("=")[1])
