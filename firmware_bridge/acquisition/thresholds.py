"""Every threshold of a gauge's health and of the depth, with its reason. See docs/gauges.md.

The values were chosen with the simulator; a real site may need others. A name ends in its unit,
or in what it counts. The detector's own are in detection/thresholds.py.
"""

# --- Silence (connection.py, diagnosis.py)

STALL_S = 1.0  # longer than a USB burst; then the blow that the detector holds back is reported
STALE_S = 2.0  # without a valid reading, a gauge is not measuring; a slow one sends more often
STILL_SENDING_S = 1.5  # under STALE_S, so that a gauge that fell silent is not called garbled
OUTAGE_S = 3.0  # a longer silence may hide blows, so it is a gap
CLOCKED_OUTAGE_S = 10.0  # a stream with a clock shows its own losses, so it is given longer
UNREAD_REPORTS = 3  # of a gauge that reports blows; one or two may be cut or noise
UNREAD_BYTES = 2000  # the same, where a wrong baud rate leaves no line ends

# --- Cautions (diagnosis.py, stream_stats.py)

CAUTION_S = 10.0  # a caution stays so long after its cause, so that it can be read
RANGE_LOW_SHARE = 0.15  # of the range; leaves a few blows in which to stop the hammer
RANGE_LOW_MM = 150.0  # at most, since a long gauge needs no more than that
LOSS_PERIOD_S = 1.0  # losses are counted over this time
LOSS_SHARE = 0.01  # of the samples; fewer losses spoil no peak
LOSS_SAMPLES = 2  # at least, so that a single loss of a slow gauge is no caution
CLEAR_MOTION_MM = 1.0  # a smaller change between two rests has no sure direction
REVERSED_RISES = 3  # in a row; one or two may be a lift or a re-seating
RATE_PERIOD_S = 1.0  # the rate is taken over this time, which evens out rounded times
READING_SAMPLES = 15  # the reading shown is their median, so that a spike does not show
FEWEST_INTERVAL_SAMPLES = 8  # fewer steps do not show the usual one
INTERVAL_SAMPLES = 63  # more would only cost time

# --- When a blow is final (host_time.py, pipeline.py)

FINAL_AFTER_S = 0.7  # the detector has a blow final within 0.6 s of its impact
FINAL_AFTER_SAMPLES = 8  # added: with a slow gauge, it and the codec wait for some more
SAME_BLOW_S = 0.1  # a blow found again so near is the one that was reported in a stall

# --- Travel while the gauge was unplugged (outage_travel.py)

LONGEST_OUTAGE_S = 60.0  # after longer, the gauge may stand at another pile
FARTHEST_OUTAGE_MM = 500.0  # and also after further
LEAST_OUTAGE_MM = 1.0  # less may be drift
CLOCK_SLACK_S = 1.0  # a gauge's clock that is no further behind the host's has not restarted

# --- The depth gauge beside the fast one (depth_fusion.py)

TOLERANCE_MM = 5.0  # a long-range gauge is no more exact than this
COMPARE_S = 1.5  # the gauges are compared by a median over this time, which passes over a blow
LAG_S = 1.0  # the most by which the two gauges' times may differ
AIMED_ANEW_MM = 250.0  # no pile moves so far between two readings
SCALE_ERROR_SHARE = 0.02  # of the travel; a smaller drift is corrected without a caution
REPORTED_WITHIN_S = 5.0  # of its return, the fast gauge reports the travel across its gap
EXCUSED_S = 10.0  # after the fast gauge was blind, a difference is expected
DISAGREE_S = 60.0  # the caution stays so long, since the gauges are compared only now and then

# --- The advice of `rammlog doctor`

NOISY_MM = 0.3  # at twice this, the detector calls a blow doubtful
BLIND_SHARE = 0.05  # of the readings; with more lacking a target, peaks are often lost
RATE_ERROR_SHARE = 0.1  # a few seconds show the real rate no better than this
CALIBRATION_DAYS = 365  # a year is the usual interval
