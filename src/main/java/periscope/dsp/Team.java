package periscope.dsp;

/**
 * Threads that share a piece of work. Its parts must not depend on each other, so that the result
 * is the same whatever their number.
 */
public interface Team {
  /** The calling thread, with nobody else. */
  Team ALONE =
      new Team() {
        @Override
        public int size() {
          return 1;
        }

        @Override
        public void run(int parts, Task task) {
          for (int part = 0; part < parts; part++) {
            task.run(part, 0);
          }
        }
      };

  /** A piece of work. */
  interface Task {
    /**
     * Does one part. No two parts run at once under the same member, which is below {@link #size}.
     */
    void run(int part, int member);
  }

  int size();

  /** Returns once all parts are done. */
  void run(int parts, Task task);
}
