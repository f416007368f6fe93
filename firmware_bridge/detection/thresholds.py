"""Every threshold of the detector, with its reason. docs/detection.md has the method.

The values were chosen on simulated traces; a real site may need others. A name ends in its unit:

    _S, _MM, _MM_S, _HZ   seconds, millimetres, millimetres a second, hertz
    _POINTS               a count
    _SAMPLES              a count of samples, or as many times the interval between two
    _JITTERS              times the gauge's noise from one sample to the next
    _NOISES               times the scatter of the reading at rest
    _SHARE, _TIMES        a part or a multiple of the quantity that the comment names

A rise is how far the pile goes down within RISE_S.
"""

# --- Time and rate (detector.py, buffer.py, scanner.py)

TICK_S = 1e-5  # one sample a tick at most, so that a stuck clock cannot fill the memory
LATEST_S = 1e12  # a later time is damage
RATE_SAMPLES = 16  # the rate is taken from so many, which are kept however old they are
USUAL_STEP_TIMES = 1.6  # the median time step; a longer step holds a lost sample
REBOUND_RATE_HZ = 900.0  # a slower gauge misses the peak; 1 kHz passes with room for clock error
SLOWEST_INTERVAL_S = 0.13  # a slower gauge cannot separate blows, and gives movement alone
STRIDE_S = 0.4  # scanned in one step: longer is cheaper, but delays the blow
STRIDE_SAMPLES = 3  # at least, so that a slow gauge's stride holds a rest
LOOKAHEAD_S = 0.03  # to see a strike or a spike whole
STRIDE_OVERLAP_S = LOOKAHEAD_S / 3  # a strike just past a stride's end is taken with it
SAME_ONSET_S = LOOKAHEAD_S / 2  # two windows may put one strike's onset so far apart
FIRST_INTERVAL_S = 0.065  # at most, so that a hole at the very start is not taken for the rate
LOOKBACK_SAMPLES = 4  # at least, so that a slow gauge shows the rest before a strike

# --- Breaks in the line (window.py)

FARTHEST_READING_MM = 1e9  # no gauge measures this, so it stands for no target
GAP_S = 0.1  # a blow and its ringing fit into a hole this long
GAP_SAMPLES = 3.5  # at least, so that a slow gauge may lose two samples without a gap
HIDING_S = 0.008  # the first swing of a light blow fits into a hole this long
HIDING_SAMPLES = 2  # at least, so that a slow gauge's usual step is no hole
HOLE_SAMPLES = 2.5  # a longer step has lost two samples, so no line is drawn across it
JUMP_MM = 20.0  # a smaller step between two samples is never taken for a moved gauge
FASTEST_LIFT_MM_S = 300.0  # a winch lifts no faster
FASTEST_PILE_MM_S = 4500.0  # about the speed of a ram that falls one metre
JUMP_SPEED_TIMES = 2  # the fastest pile; with this margin, a hard blow never breaks the line
JITTER_MEMORY_SAMPLES = 200  # a slow gauge's jitter is averaged over several windows
SMALLEST_RESOLUTION_MM = 1e-6  # a smaller step is a rounding error

# --- Spikes, as from rain and dust (spikes.py)

SPIKE_MM = 0.6  # a smaller jump spoils no measurement
SPIKE_JITTERS = 5  # noise all but never jumps so far
SPIKE_PASSES = 3  # spikes that touch come off one after the other
BRIEF_SPIKE_S = 0.0022  # no blow goes out and back in this time
LONGEST_SPIKE_S = 0.03  # for one that starts faster than any pile; longer, it is a break
TURN_MM_S = 1200.0  # no pile turns round at this speed
SPIKE_RETURN_SHARE = 0.6  # of the smaller jump; if more is left over, the line has not come back
SPIKE_SLACK_TIMES = 3  # the smallest spike; noise leaves so much over after a return
SPIKE_SLACK_SHARE = 0.03  # of the smaller jump; added, since a large spike returns less exactly

# --- The start of a strike (strikes.py)

RISE_S = 0.01  # a blow does most of its travel in this time
SMALLEST_RISE_MM = 1.0  # less cannot be told from a shaking stand
BRISK_RISE_MM = 3.0  # a hand or a winch starts more gently
FLICKER_TIMES = 2.5  # the resolution; a scale at rest flickers by a step to either side
COARSEST_RESOLUTION_MM = 1.0  # a larger smallest step may be a whole blow, and not the scale's
LEAD_SAMPLES = 3  # at least so many come before a strike, to compare it with
BACKGROUND_S = 0.06  # the motion that a strike must stand out from; fits between fast blows
BACKGROUND_TIMES = 3  # the mean rise in that time; a run or a vibration stays below
BACKGROUND_JITTERS = 4  # added, so that noise alone is no strike
BACKGROUND_CAP_MM = 10.0  # of each rise, so that one wild reading cannot mask the blow behind it
BACKGROUND_CAP_MM_S = 1000  # the same for a slow gauge, where a run goes further in one step
ONE_STRIKE_S = 0.02  # rises this close together belong to one strike
UNDER_WAY_SHARE = 0.3  # of the rise; there the pile has surely started
UNDER_WAY_CLIMB_SHARE = 0.9  # of the climb that is in sight, where that is less
AT_REST_SHARE = 0.03  # of the rise; the last sample below it is the onset
AT_REST_JITTERS = 2  # added, so that noise does not put the onset early
PACE_S = 0.002  # the pile's speed is taken over this time: short, but above the noise
FIRST_SWING_TIMES = 10  # PACE_S; a dropout in this time hides part of the rise
PARTLY_SEEN_TIMES = 3  # PACE_S; a shorter dropout hides too little to matter
PACE_JITTERS = 2  # taken off, so that noise does not count as speed
PACE_KEPT_SHARE = 0.8  # of the greatest speed, since the pile slows within RISE_S

# --- Whether a strike is a blow (shape.py)

FIRST_SWINGS_S = 0.1  # the shape is judged in this time, before a bounce can come
KNOCK_SHARE = 0.7  # of the deepest travel; a knocked stand swings up as far, and a pile does not
UNREST_TIMES = 3  # the usual rise afterwards; a blow dies away, and a run does not
SHAPELESS_INTERVAL_S = 0.0022  # a slower gauge shows too little of a blow's shape
LASTING_STEP_MM = 0.5  # from the slowest gauges, a smaller step may be drift
LASTING_STEP_JITTERS = 3  # or noise
RESTLESS_MM = 0.8  # a rest with more scatter means that something else is moving
HARD_STRIKE_TIMES = 1.5  # BRISK_RISE_MM; then a weaker strike may be part of that movement
HARD_STRIKE_UNREST_TIMES = 2  # the usual rise afterwards; added for the same reason
STILL_SHARE = 0.2  # of the deepest travel; with more scatter, a gentle strike may be vibration
SPRING_BACK_SHARE = 0.75  # of the deepest travel; a pile that stays deeper was pushed
IN_SIGHT_TIMES = 1.5  # RISE_S; a rise that took longer holds a dropout
ONE_STEP_SHARE = 0.6  # of the rise; a pile does not go so far between two samples
BESIDE_JUMP_NOISES = 5  # so much motion beside a jump is only noise
BESIDE_JUMP_SHARE = 0.3  # of the rise; added, since a real blow moves more between its steps
BESIDE_JUMP_RISE_MM = 8  # a larger rise counts as this, so that a hard blow is no jump

# --- The rests before and after a blow (measuring.py, rest.py)

BEFORE_S = 0.25  # of rest before a blow: two cycles of the slowest hum
REST_OVERLAP_S = BEFORE_S / 3  # the end of a blow's rest is calm enough to watch for movement
AFTER_S = 0.53  # from the impact to the end of its rest: the ringing, and as long a rest
RINGING_S = 0.26  # a pile has rung out after this
SETTLED_SHARE = 0.62  # of the period; a fast hammer's rest begins there, with some ringing left
EARLIEST_REST_S = 0.12  # any earlier, the ringing would spoil the set
LEVEL_SAMPLES = 2.5  # at least, so that a slow gauge's level rests on three samples
SHORTEST_REST_S = 0.015  # less gives no level
CLIP_TIMES = 4  # the median deviation; clipping there cuts ringing and leaves hum whole
CLIP_MM = 0.05  # added, for a gauge with no noise
HUM_HZ = (8.0, 150.0)  # from a swaying stand to an engine
SPECTRUM_STEP_S = 0.002  # the rest is resampled to this, which shows tones up to 250 Hz
SPECTRUM_POINTS = 2048  # finds the tone to a quarter of a hertz
HUM_SAMPLES = 60  # fewer cannot carry a fitted tone
HUM_SEEN_S = 0.06  # nor can a shorter rest
HUM_INTERVAL_S = 0.003  # a slower gauge cannot follow the highest hum
SMALLEST_HUM_MM = 0.04  # less does not change a set
HUM_JITTERS = 0.85  # plain noise scatters by 0.71 jitters, so more than this is hum
STEADY_HUM_SHARE = 0.5  # of the variance; a tone that leaves more is no steady hum
HUMP_S = 0.04  # the length of a faint bounce that hides in the hum
HUMP_SMOOTHING_TIMES = 6  # so many smoothing spans fit into a hump, which keeps its height
HUMP_TIMES = 1.3  # the furthest swing up; a vibration goes no further down than up
HUMP_MM = 0.1  # added, so that noise is no hump

# --- Bounces of the ram (measuring.py)

SHORTEST_PERIOD_S = 0.18  # no hammer strikes faster, so a strike within it is the same blow
FORERUNNER_TIMES = 2  # the rise; a strike so much harder just after it is the real blow
BOUNCE_WITHIN_S = 0.8  # a ram that bounced has fallen back by then
BOUNCE_LASTS_S = 0.06  # left out of the rest
BOUNCE_RISE_SHARE = 0.5  # of the blow's rise; a bounce has far less energy
BOUNCE_STEP_SHARE = 0.3  # of the blow's set; a strike that adds more is a blow
BOUNCE_STEP_MM = 0.5  # at least, since near refusal that share is lost in the noise
ON_BEAT_SHARE = 0.12  # of the period; a brisk strike so near the beat is a blow, however weak
REST_AFTER_BOUNCE_S = 0.1  # so long a rest after the last bounce is enough on its own
REST_AROUND_BOUNCE_S = 0.2  # otherwise this much is taken, with the bounces cut out

# --- The peak (peak.py)

IMPACT_SPEED_TIMES = 1.5  # the mean speed of the rise; the pile is fastest at its start
BRIDGED_S = 0.0032  # the fitted curve spans a hole up to this length
LONG_HOLE_TIMES = 2  # BRIDGED_S; one of several humps on the top fits into such a hole
WHOLE_PEAK_S = 0.015  # a hole this long can hide a peak and leave no sign at its edges
HELD_S = 0.004  # a real peak does not stay exactly level for so long
HELD_APPROACH_S = 0.002  # the approach to a level top is taken over this time
HELD_APPROACH_MM = 1.0  # a pile that comes so fast cannot stop at once: the reading is held
EDGE_JITTERS = 2  # a hole's edge may be so much nearer the top than it reads
WENT_ON_SHARE = 0.25  # of the impact speed; slower across a hole, the pile may have turned in it
SPENT_REBOUND_SHARE = 0.5  # of the travel; with more rebound the pile gains no more ground
NEAR_TOP_SHARE = 0.5  # of the rebound; a hole nearer the top than this may hold a deeper hump
SWINGING_S = 0.2  # later than this the swings only die away
LAST_SWING_S = 0.03  # before a hole; its size tells how far the pile could go in the hole
SWING_REACH_SHARE = 0.5  # of the distance to the top; so large a swing could reach it unseen
EDGE_SPEED_S = 0.003  # the speed at a hole's edges is taken over this time
QUIET_JITTER_MM = 0.06  # below this, a narrow fit is steady enough
NARROW_FIT_S = 0.0015  # to each side of the top; blunts the peak least
WIDE_FIT_S = 0.0025  # for a noisy gauge, to average more samples
FIT_SAMPLES = 2.2  # at least, so that two samples on each side carry the curve
FIT_POINTS = 15  # at which the curve is read: about 0.2 ms apart
FIT_TRUSTED_SHARE = 0.7  # of the fit's reach; the curve's ends are unsure

# --- Flags (measuring.py)

LIFTED_MM = 5  # no blow lifts a pile so far: the gauge was moved
LIFTED_NOISES = 5  # added, so that noise is no lift
RAN_ON_MM = 0.2  # beyond the noise; a pile that ends so far below its peak has run on
DROPOUT_SAMPLES = 1.9  # a longer step has lost a sample, even with rounded times
HIDDEN_RINGING_S = 0.04  # a weak strike so soon after a hole may be ringing of a blow in it
HIDDEN_RINGING_TIMES = 5  # the change across the hole; a harder strike is a blow of its own
DOUBTFUL_DRIFT_MM = 0.5  # a rest that drifts more has no one level
DOUBTFUL_NOISE_MM = 0.6  # more scatter does not average out to a usable set
FULL_REST_S = 0.1  # a shorter rest averages less, so less scatter is allowed
HARMLESS_NOISE_MM = 0.03  # added: allowed in even the shortest rest

# --- The hammer's beat (rhythm.py)

LONGEST_PERIOD_S = 10.0  # anything longer is a pause
MISSED_BEAT_SHARE = 0.15  # of the period; a hammer's beat varies by less

# --- Movement without a blow (travel.py)

SMALLEST_MOVEMENT_MM = 1.0  # less may be drift, and is carried forward
SMALLEST_SWAY_MM = 5.0  # the same, while the reading never comes to rest
RUN_REPORT_MM = 50.0  # a running pile is reported in such steps, so that the depth keeps up
STILL_MM = 0.3  # beyond the noise; a level that changes less is still
STILL_NOISE_MM = 1.0  # the most that noise adds to that, so that a sway is never still
STILL_FOR_S = 1.0  # then a movement is over
LONGEST_UNREST_S = 10.0  # a movement that never ends is reported after this
SAME_LEVEL_MM = 0.1  # two measurements of one rest differ by so much
SAME_LEVEL_NOISES = 0.5  # added, since a noisy rest is measured less well
ALL_UNSEEN_MM = 2  # if no more than this was seen, all the travel belongs to the gap
RESEAT_MM = 100.0  # a reading that goes up so far at once means a re-seated gauge
RESEAT_MM_S = 40.0  # a slower rise is a pile being pulled
RESEAT_GRACE_S = 1  # taken off a rise's duration, which is known only to a stride or two
UNSEEN_RUN_MM_S = 500  # a pile out of sight runs down no faster

# --- The trace kept with each blow (blow_trace.py)

TRACE_LEAD_S = 0.02  # shows the rest before the impact
TRACE_LEAD_SAMPLES = 2  # at least, for a slow gauge
TRACE_LENGTH_S = 0.28  # the lead and the ringing
TRACE_SAMPLES = 600  # at most, which keeps the record small
