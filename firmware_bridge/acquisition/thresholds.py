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
MISSED_HEARTBEATS = 2.5  # one may be damaged, and the next a little late
UNHURRIED_HZ = 2.0  # a gauge that was last faster than this is given no time for a dark target
UNREAD_REPORTS = 3  # of a gauge that reports blows; one or two may be cut or noise
UNREAD_BYTES = 2000  # the same, where a wrong baud rate leaves no line ends

# --- The real rate (pace.py)

PACE_FOR_S = 2.0  # long enough for a USB burst to change the rate by under 1 %
PACE_BATCHES = 8  # at least, so that a slow gauge is watched for longer
PACE_EVERY_S = 0.5  # more often would only cost time
STEADY_S = 0.02  # a gauge strays no further from an even pace, even through USB
RATE_ERROR_SHARE = 0.1  # a few seconds show the real rate no better than this
SLOW_PACE_SHARE = 0.6  # of the supposed rate; above this, the detector still sees each blow
WRONG_UNIT_SHARE = 0.002  # a clock so slow counts in a unit that is 1,000 times the stated one
PACE_BLOWS = 5  # most of so many must be too quick, so that one odd blow decides nothing
RISEN_SHARE = 0.8  # of the peak; the peak itself may be a later hump
QUICKEST_RISE_S = 0.0026  # to that share; a light timber pile takes 3.2 ms
FEWEST_RISE_SAMPLES = 3.5  # with fewer, the peak is not caught

# --- Lost samples, by the host's clock (lag.py)

LAG_PERIOD_S = 0.5  # holds a batch that was not delayed, unless the host is very busy
LAG_PERIOD_BATCHES = 3  # at least; a gauge sends without pause, and a script in bursts
LAG_PERIODS = 20  # over so many, a crystal keeps time and a loop that sleeps does not
SAME_LAG_S = 0.007  # the port is read about so often
LEAST_LOSS_S = 0.015  # twice that, so that it is no chance
LATE_FOR_S = 0.6  # a stream that stays equally late for so long is not catching up
LATE_HALF_BATCHES = 2  # at least, in each half of that time
LONGEST_LATE_S = 2.5  # then blows may wait no longer, and the stream counts as played

# --- Where they were lost (hidden_losses.py)

STEP_MM = 0.5  # by which a step must exceed its two neighbours together; in a blow none does
STEP_MM_S = 1500.0  # added too: no pile gains this speed and loses it again within one sample
STEP_NOISES = 8  # usual steps; a smaller step may be noise
STEP_RESOLUTIONS = 2.5  # a coarse scale moves in steps
AROUND_STEP_S = 0.035  # a spike is over within this time
SPIKE_RETURN_SHARE = 0.5  # of a step; one as large in the other direction makes it a spike
SPRING_BACK_MM = 2.5  # the ringing that is left after a lost peak is smaller
SPRING_BACK_SHARE = 0.3  # of the step; the same for a large blow
UNKNOWN_LOSS_S = 0.11  # just over the detector's shortest gap, since it may have hidden a blow
ENDS_BATCH_S = 0.12  # a silence so long lies between two batches
IN_MOTION_MM = 1.0  # less is the stand's shaking
JOINS_MM = 0.15  # a smaller change across a loss is no set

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

# --- The depth gauge in place of the fast one (slow_count.py)

LEVEL_EVERY_S = 0.04  # more readings than this add nothing to depth or count
STAND_IN_SAMPLES = 16  # its rate is taken from so many readings
UNWATCHED_S = 0.5  # a longer hole in its readings could hide a blow
RESTING_SAMPLES = 5  # their median passes over noise and a single wild reading
STOOD_STILL_MM = 2.0  # less than this is a long-range gauge's noise
ONE_BLOW_S = 0.6  # blows of the two gauges that are so near are one
JOINS_WITHIN_S = 1.0  # two gauges that start together give their first readings so far apart
DISAGREE_S = 60.0  # the caution stays so long, since the gauges are compared only now and then

# --- The advice of `rammlog doctor`

NOISY_MM = 0.3  # at twice this, the detector calls a blow doubtful
BLIND_SHARE = 0.05  # of the readings; with more lacking a target, peaks are often lost
CALIBRATION_DAYS = 365  # a year is the usual interval
