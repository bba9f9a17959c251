import os
TUNE = dict(lifted=10, longest=10, whole=0.02, gap=0.9, nearby=20, further=0.2, new=0.02, prefit=0, hope=0.3, rate=0.0001, infeasible=0.5, far=0.02, focus=0.2, floor=0.01, markup=10, share=0.2, hot=0.5, cold=0.01, region=250, rounds=0.1, sync=0, fleet=0.5, first=0.8, pause=0.85, resume=0.7, sp=0.5, cols=3000, patch=200, pool=20000)
for item in os.environ.get("TUNE", "").split():
    TUNE[item.split("=")[0]] = float(item.split("=")[1])
