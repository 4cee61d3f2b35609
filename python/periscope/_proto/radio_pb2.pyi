from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CF32: SampleFormat
CI16: SampleFormat
DESCRIPTOR: _descriptor.FileDescriptor

class Beam(_message.Message):
    __slots__ = ["azimuth_deg", "elevation_deg", "gain_db", "levels", "precoder", "receive_signature", "ris_amplitudes", "ris_phases_rad", "transmit_signature"]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_DEG_FIELD_NUMBER: _ClassVar[int]
    GAIN_DB_FIELD_NUMBER: _ClassVar[int]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    PRECODER_FIELD_NUMBER: _ClassVar[int]
    RECEIVE_SIGNATURE_FIELD_NUMBER: _ClassVar[int]
    RIS_AMPLITUDES_FIELD_NUMBER: _ClassVar[int]
    RIS_PHASES_RAD_FIELD_NUMBER: _ClassVar[int]
    TRANSMIT_SIGNATURE_FIELD_NUMBER: _ClassVar[int]
    azimuth_deg: float
    elevation_deg: float
    gain_db: float
    levels: _containers.RepeatedCompositeFieldContainer[Level]
    precoder: bytes
    receive_signature: bytes
    ris_amplitudes: _containers.RepeatedScalarFieldContainer[float]
    ris_phases_rad: _containers.RepeatedScalarFieldContainer[float]
    transmit_signature: bytes
    def __init__(self, azimuth_deg: _Optional[float] = ..., elevation_deg: _Optional[float] = ..., ris_phases_rad: _Optional[_Iterable[float]] = ..., precoder: _Optional[bytes] = ..., ris_amplitudes: _Optional[_Iterable[float]] = ..., gain_db: _Optional[float] = ..., levels: _Optional[_Iterable[_Union[Level, _Mapping]]] = ..., receive_signature: _Optional[bytes] = ..., transmit_signature: _Optional[bytes] = ...) -> None: ...

class BeamPlan(_message.Message):
    __slots__ = ["beams", "channels_id", "cpi_shape", "id", "settled", "stream_shares", "sum_rate_bits", "warnings"]
    BEAMS_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_ID_FIELD_NUMBER: _ClassVar[int]
    CPI_SHAPE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    SETTLED_FIELD_NUMBER: _ClassVar[int]
    STREAM_SHARES_FIELD_NUMBER: _ClassVar[int]
    SUM_RATE_BITS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    beams: _containers.RepeatedCompositeFieldContainer[Beam]
    channels_id: int
    cpi_shape: _containers.RepeatedScalarFieldContainer[int]
    id: int
    settled: bool
    stream_shares: _containers.RepeatedScalarFieldContainer[float]
    sum_rate_bits: float
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, id: _Optional[int] = ..., beams: _Optional[_Iterable[_Union[Beam, _Mapping]]] = ..., stream_shares: _Optional[_Iterable[float]] = ..., sum_rate_bits: _Optional[float] = ..., channels_id: _Optional[int] = ..., settled: bool = ..., warnings: _Optional[_Iterable[str]] = ..., cpi_shape: _Optional[_Iterable[int]] = ...) -> None: ...

class BeamReady(_message.Message):
    __slots__ = ["beam", "plan_id"]
    BEAM_FIELD_NUMBER: _ClassVar[int]
    PLAN_ID_FIELD_NUMBER: _ClassVar[int]
    beam: int
    plan_id: int
    def __init__(self, plan_id: _Optional[int] = ..., beam: _Optional[int] = ...) -> None: ...

class Bias(_message.Message):
    __slots__ = ["applied", "clock_offset_s", "doubt", "heading_deg", "heading_sigma_deg", "in_step", "range_offset_m", "range_offset_sigma_m", "samples", "sensor", "shift_m", "shift_sigma_m"]
    APPLIED_FIELD_NUMBER: _ClassVar[int]
    CLOCK_OFFSET_S_FIELD_NUMBER: _ClassVar[int]
    DOUBT_FIELD_NUMBER: _ClassVar[int]
    HEADING_DEG_FIELD_NUMBER: _ClassVar[int]
    HEADING_SIGMA_DEG_FIELD_NUMBER: _ClassVar[int]
    IN_STEP_FIELD_NUMBER: _ClassVar[int]
    RANGE_OFFSET_M_FIELD_NUMBER: _ClassVar[int]
    RANGE_OFFSET_SIGMA_M_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    SENSOR_FIELD_NUMBER: _ClassVar[int]
    SHIFT_M_FIELD_NUMBER: _ClassVar[int]
    SHIFT_SIGMA_M_FIELD_NUMBER: _ClassVar[int]
    applied: bool
    clock_offset_s: float
    doubt: str
    heading_deg: float
    heading_sigma_deg: float
    in_step: bool
    range_offset_m: float
    range_offset_sigma_m: float
    samples: int
    sensor: str
    shift_m: _containers.RepeatedScalarFieldContainer[float]
    shift_sigma_m: float
    def __init__(self, sensor: _Optional[str] = ..., heading_deg: _Optional[float] = ..., shift_m: _Optional[_Iterable[float]] = ..., range_offset_m: _Optional[float] = ..., heading_sigma_deg: _Optional[float] = ..., shift_sigma_m: _Optional[float] = ..., range_offset_sigma_m: _Optional[float] = ..., samples: _Optional[int] = ..., applied: bool = ..., clock_offset_s: _Optional[float] = ..., doubt: _Optional[str] = ..., in_step: bool = ...) -> None: ...

class Cpi(_message.Message):
    __slots__ = ["beam", "format", "plan_id", "received", "received_scale", "sequence", "streams", "streams_scale", "time_ns"]
    BEAM_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    PLAN_ID_FIELD_NUMBER: _ClassVar[int]
    RECEIVED_FIELD_NUMBER: _ClassVar[int]
    RECEIVED_SCALE_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    STREAMS_FIELD_NUMBER: _ClassVar[int]
    STREAMS_SCALE_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    beam: int
    format: SampleFormat
    plan_id: int
    received: bytes
    received_scale: float
    sequence: int
    streams: bytes
    streams_scale: float
    time_ns: int
    def __init__(self, sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., plan_id: _Optional[int] = ..., beam: _Optional[int] = ..., format: _Optional[_Union[SampleFormat, str]] = ..., received: _Optional[bytes] = ..., streams: _Optional[bytes] = ..., received_scale: _Optional[float] = ..., streams_scale: _Optional[float] = ...) -> None: ...

class Downlink(_message.Message):
    __slots__ = ["plan", "ready", "refusal", "report"]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    READY_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REPORT_FIELD_NUMBER: _ClassVar[int]
    plan: BeamPlan
    ready: BeamReady
    refusal: Refusal
    report: ScanReport
    def __init__(self, plan: _Optional[_Union[BeamPlan, _Mapping]] = ..., report: _Optional[_Union[ScanReport, _Mapping]] = ..., refusal: _Optional[_Union[Refusal, _Mapping]] = ..., ready: _Optional[_Union[BeamReady, _Mapping]] = ...) -> None: ...

class Hello(_message.Message):
    __slots__ = ["drop_when_late", "own_plans", "reduction", "replay", "sensor", "simulated", "token", "watch"]
    DROP_WHEN_LATE_FIELD_NUMBER: _ClassVar[int]
    OWN_PLANS_FIELD_NUMBER: _ClassVar[int]
    REDUCTION_FIELD_NUMBER: _ClassVar[int]
    REPLAY_FIELD_NUMBER: _ClassVar[int]
    SENSOR_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    WATCH_FIELD_NUMBER: _ClassVar[int]
    drop_when_late: bool
    own_plans: bool
    reduction: Reduction
    replay: bool
    sensor: str
    simulated: bool
    token: str
    watch: str
    def __init__(self, sensor: _Optional[str] = ..., token: _Optional[str] = ..., drop_when_late: bool = ..., own_plans: bool = ..., watch: _Optional[str] = ..., simulated: bool = ..., replay: bool = ..., reduction: _Optional[_Union[Reduction, _Mapping]] = ...) -> None: ...

class Level(_message.Message):
    __slots__ = ["level_db", "limit_db", "region"]
    LEVEL_DB_FIELD_NUMBER: _ClassVar[int]
    LIMIT_DB_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    level_db: float
    limit_db: float
    region: str
    def __init__(self, region: _Optional[str] = ..., level_db: _Optional[float] = ..., limit_db: _Optional[float] = ...) -> None: ...

class Look(_message.Message):
    __slots__ = ["lost_beams", "sightings", "simulated"]
    LOST_BEAMS_FIELD_NUMBER: _ClassVar[int]
    SIGHTINGS_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    lost_beams: _containers.RepeatedScalarFieldContainer[int]
    sightings: _containers.RepeatedCompositeFieldContainer[Sighting]
    simulated: bool
    def __init__(self, sightings: _Optional[_Iterable[_Union[Sighting, _Mapping]]] = ..., lost_beams: _Optional[_Iterable[int]] = ..., simulated: bool = ...) -> None: ...

class Plot(_message.Message):
    __slots__ = ["azimuth_deg", "elevation_deg", "range_m", "range_rate_mps", "statistic", "time_ns"]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_DEG_FIELD_NUMBER: _ClassVar[int]
    RANGE_M_FIELD_NUMBER: _ClassVar[int]
    RANGE_RATE_MPS_FIELD_NUMBER: _ClassVar[int]
    STATISTIC_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    azimuth_deg: float
    elevation_deg: float
    range_m: float
    range_rate_mps: float
    statistic: float
    time_ns: int
    def __init__(self, statistic: _Optional[float] = ..., range_m: _Optional[float] = ..., azimuth_deg: _Optional[float] = ..., elevation_deg: _Optional[float] = ..., range_rate_mps: _Optional[float] = ..., time_ns: _Optional[int] = ...) -> None: ...

class Reduction(_message.Message):
    __slots__ = ["from_subcarriers", "from_symbols", "range_m", "range_rate_mps", "subcarriers", "symbols"]
    FROM_SUBCARRIERS_FIELD_NUMBER: _ClassVar[int]
    FROM_SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    RANGE_M_FIELD_NUMBER: _ClassVar[int]
    RANGE_RATE_MPS_FIELD_NUMBER: _ClassVar[int]
    SUBCARRIERS_FIELD_NUMBER: _ClassVar[int]
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    from_subcarriers: int
    from_symbols: int
    range_m: float
    range_rate_mps: float
    subcarriers: int
    symbols: int
    def __init__(self, symbols: _Optional[int] = ..., subcarriers: _Optional[int] = ..., from_symbols: _Optional[int] = ..., from_subcarriers: _Optional[int] = ..., range_m: _Optional[float] = ..., range_rate_mps: _Optional[float] = ...) -> None: ...

class Refusal(_message.Message):
    __slots__ = ["reason", "sequence"]
    REASON_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    reason: str
    sequence: int
    def __init__(self, reason: _Optional[str] = ..., sequence: _Optional[int] = ...) -> None: ...

class ScanReport(_message.Message):
    __slots__ = ["biases", "ended", "last_sequence", "look", "plots", "range_offset_m", "sensor", "time_ns", "tracks"]
    BIASES_FIELD_NUMBER: _ClassVar[int]
    ENDED_FIELD_NUMBER: _ClassVar[int]
    LAST_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    LOOK_FIELD_NUMBER: _ClassVar[int]
    PLOTS_FIELD_NUMBER: _ClassVar[int]
    RANGE_OFFSET_M_FIELD_NUMBER: _ClassVar[int]
    SENSOR_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    biases: _containers.RepeatedCompositeFieldContainer[Bias]
    ended: bool
    last_sequence: int
    look: Look
    plots: _containers.RepeatedCompositeFieldContainer[Plot]
    range_offset_m: float
    sensor: str
    time_ns: int
    tracks: _containers.RepeatedCompositeFieldContainer[Track]
    def __init__(self, last_sequence: _Optional[int] = ..., time_ns: _Optional[int] = ..., plots: _Optional[_Iterable[_Union[Plot, _Mapping]]] = ..., tracks: _Optional[_Iterable[_Union[Track, _Mapping]]] = ..., sensor: _Optional[str] = ..., range_offset_m: _Optional[float] = ..., biases: _Optional[_Iterable[_Union[Bias, _Mapping]]] = ..., look: _Optional[_Union[Look, _Mapping]] = ..., ended: bool = ...) -> None: ...

class Sighting(_message.Message):
    __slots__ = ["azimuth_sigma_deg", "blade_rate_hz", "elevation_sigma_deg", "evidence", "plot", "range_rate_sigma_mps", "range_sigma_m", "suspect", "wingbeat"]
    AZIMUTH_SIGMA_DEG_FIELD_NUMBER: _ClassVar[int]
    BLADE_RATE_HZ_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_SIGMA_DEG_FIELD_NUMBER: _ClassVar[int]
    EVIDENCE_FIELD_NUMBER: _ClassVar[int]
    PLOT_FIELD_NUMBER: _ClassVar[int]
    RANGE_RATE_SIGMA_MPS_FIELD_NUMBER: _ClassVar[int]
    RANGE_SIGMA_M_FIELD_NUMBER: _ClassVar[int]
    SUSPECT_FIELD_NUMBER: _ClassVar[int]
    WINGBEAT_FIELD_NUMBER: _ClassVar[int]
    azimuth_sigma_deg: float
    blade_rate_hz: float
    elevation_sigma_deg: float
    evidence: float
    plot: Plot
    range_rate_sigma_mps: float
    range_sigma_m: float
    suspect: bool
    wingbeat: bool
    def __init__(self, plot: _Optional[_Union[Plot, _Mapping]] = ..., evidence: _Optional[float] = ..., range_sigma_m: _Optional[float] = ..., range_rate_sigma_mps: _Optional[float] = ..., azimuth_sigma_deg: _Optional[float] = ..., elevation_sigma_deg: _Optional[float] = ..., blade_rate_hz: _Optional[float] = ..., suspect: bool = ..., wingbeat: bool = ...) -> None: ...

class Track(_message.Message):
    __slots__ = ["blade_rate_hz", "coasting", "doubt", "id", "kind", "position_covariance_m2", "position_m", "range_only", "score", "sensors", "velocity_covariance_m2ps2", "velocity_mps"]
    BLADE_RATE_HZ_FIELD_NUMBER: _ClassVar[int]
    COASTING_FIELD_NUMBER: _ClassVar[int]
    DOUBT_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    POSITION_COVARIANCE_M2_FIELD_NUMBER: _ClassVar[int]
    POSITION_M_FIELD_NUMBER: _ClassVar[int]
    RANGE_ONLY_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    SENSORS_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_COVARIANCE_M2PS2_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_MPS_FIELD_NUMBER: _ClassVar[int]
    blade_rate_hz: float
    coasting: bool
    doubt: str
    id: int
    kind: str
    position_covariance_m2: _containers.RepeatedScalarFieldContainer[float]
    position_m: _containers.RepeatedScalarFieldContainer[float]
    range_only: bool
    score: float
    sensors: _containers.RepeatedScalarFieldContainer[str]
    velocity_covariance_m2ps2: _containers.RepeatedScalarFieldContainer[float]
    velocity_mps: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, id: _Optional[int] = ..., score: _Optional[float] = ..., position_m: _Optional[_Iterable[float]] = ..., velocity_mps: _Optional[_Iterable[float]] = ..., position_covariance_m2: _Optional[_Iterable[float]] = ..., velocity_covariance_m2ps2: _Optional[_Iterable[float]] = ..., coasting: bool = ..., blade_rate_hz: _Optional[float] = ..., doubt: _Optional[str] = ..., sensors: _Optional[_Iterable[str]] = ..., kind: _Optional[str] = ..., range_only: bool = ...) -> None: ...

class Uplink(_message.Message):
    __slots__ = ["channels", "cpi", "hello", "plan"]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    CPI_FIELD_NUMBER: _ClassVar[int]
    HELLO_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    channels: UserChannels
    cpi: Cpi
    hello: Hello
    plan: BeamPlan
    def __init__(self, hello: _Optional[_Union[Hello, _Mapping]] = ..., cpi: _Optional[_Union[Cpi, _Mapping]] = ..., channels: _Optional[_Union[UserChannels, _Mapping]] = ..., plan: _Optional[_Union[BeamPlan, _Mapping]] = ...) -> None: ...

class UserChannels(_message.Message):
    __slots__ = ["channels", "id", "users"]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    channels: bytes
    id: int
    users: int
    def __init__(self, id: _Optional[int] = ..., users: _Optional[int] = ..., channels: _Optional[bytes] = ...) -> None: ...

class SampleFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
