package periscope.sources.waveform;

/** A stream that changes another's samples, and leaves its time and its gaps as they are. */
abstract class IqFilter implements IqStream {
  final IqStream source;

  IqFilter(IqStream source) {
    this.source = source;
  }

  @Override
  public long lost() {
    return source.lost();
  }

  @Override
  public long startNs() {
    return source.startNs();
  }

  @Override
  public void noteGap() {
    source.noteGap();
  }

  @Override
  public double progress() {
    return source.progress();
  }

  @Override
  public void close() {
    source.close();
  }
}
