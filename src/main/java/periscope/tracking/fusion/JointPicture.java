package periscope.tracking.fusion;

import java.util.List;
import periscope.tracking.track.Track;

/** All fused tracks as of one time, by id. */
public record JointPicture(long timeNs, List<Track> tracks, List<Bias> biases) {}
