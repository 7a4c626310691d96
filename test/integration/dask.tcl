# The manual's recipe, on Dask's workers on loopback, gives the answer of one process.
source [file dirname [info script]]/support.tcl

write_demo_log
install_python_package python git+file://$root
write_text latency.py [manual_block dask.md python]

# Files of different sizes and contents, so that an average of averages would be wrong.
connect db log.db
file mkdir logs
foreach number {1 2 3 4 5 6 7} {
  query {
    SELECT writefile('logs/' || $number || '.pb.zst', pb_wrap(pb_join(payload), 'zstd'))
    FROM log, json_each('[' || rtrim(replace(hex(zeroblob(100 * $number)), '00', '0,'), ',') || ']')
    WHERE log.rowid > $number
  }
}
set in_one_process [query {
  SELECT 1 WHERE pb_load('events.proto') IS NULL;
  CREATE VIRTUAL TABLE temp.events USING pb(type='Event', file='logs/*.pb.zst');
  SELECT printf('%s %d %.1f', service, count(*), avg(http_latency)) FROM events GROUP BY service
}]

write_text cluster.py {
import subprocess, sys
from distributed import LocalCluster

if __name__ == "__main__":
    with LocalCluster(n_workers=3, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        subprocess.run([sys.executable, "latency.py", cluster.scheduler_address, "logs/*.pb.zst"], check=True)
}

test three-services "" -body {llength [split $in_one_process \n]} -result 3
test same-answer "" -body {exec -ignorestderr python/bin/python cluster.py} -result $in_one_process

finish
