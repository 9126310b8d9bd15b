#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QUndoStack>
#include <atomic>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/session/file_stamp.h"
#include "app/worker/job.h"
#include "core/diagnosis/findings.h"
#include "core/metrics/summary.h"
#include "core/metrics/verdict.h"
#include "core/run/run.h"
#include "core/run/snapshot.h"

namespace slamscope {

class FrameReader;
class Player;
struct FrameView;
struct KeyframeMap;
struct RunDelivery;
struct RunTask;
struct RunDrawing;

namespace checking {
struct CheckReport;
}

/// A user's own filter, as it was read from its trace.
struct ShownTrace {
  std::filesystem::path file;  ///< empty for none
  FileStamp stamp = {};        ///< from just before it was read
  std::shared_ptr<const checking::CheckReport> report = nullptr;
};

/// A run with all that the worker derives from it. Immutable.
struct RunResult {
  std::shared_ptr<const Run> run;
  Summary summary;
  Diagnosis diagnosis;
  std::shared_ptr<const RunDrawing> drawing;
  ShownTrace trace = {};  ///< that the run is of
};

/// What to open: `scenario` if there is one, else `name`, a built-in scenario or a path.
struct OpenRequest {
  std::string name = {};
  std::optional<Scenario> scenario = std::nullopt;
  Assignments flags = {};                    ///< laid over the scenario's parameters
  bool play = true;                          ///< unless the scenario names a frame to show
  bool unsaved = false;                      ///< it holds work that no file has, such as an import's columns
  std::filesystem::path scenario_file = {};  ///< that `scenario` came from, and is saved to
};

/// The open document: a source, the user's changes to it, the run that follows from them, and the place in
/// that run. Every call returns at once; results arrive as signals. For the GUI thread only.
class Session : public QObject {
  Q_OBJECT

 public:
  static constexpr std::size_t last_frame = std::numeric_limits<std::size_t>::max();
  static constexpr int whole_frame = -1;
  static constexpr int last_step = std::numeric_limits<int>::max();

  explicit Session(QObject* parent = nullptr);
  ~Session() override;

  /// Until it succeeds the old source stays. Changes, seeks and play asked for meanwhile wait for the new
  /// one. Workbench::open() asks about unsaved work first.
  void open(const OpenRequest& request);
  /// Null until something has been opened.
  [[nodiscard]] const std::shared_ptr<const Source>& source() const { return source_; }

  /// The user's changes, and the values that result. Both are ahead of run() while it is recomputed.
  [[nodiscard]] const Assignments& changes() const { return changes_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const LogTraits& traits() const { return traits_; }

  /// One undoable step, named `label`. Successive calls with the same non-empty `gesture` merge into one
  /// step, until end_gesture(). A value that its parameter refuses changes nothing, emits error() and returns
  /// false.
  bool set_parameters(const Assignments& values, const QString& label = {}, const QString& gesture = {});
  bool set_parameter(const std::string& name, const std::string& value);
  void end_gesture();
  /// Back to what was opened: one parameter, or with no name all of them.
  void reset_parameters(const std::string& name = {});
  [[nodiscard]] QUndoStack& undo_stack() { return undo_stack_; }

  /// The scenario that repeats the current parameters, without a view. Needs a source.
  [[nodiscard]] Scenario scenario() const;

  /// Null until the first run. Only a source's first run can be partial; later ones stream in as incoming().
  [[nodiscard]] const std::shared_ptr<const Run>& run() const { return result_.run; }
  [[nodiscard]] const RunResult& result() const { return result_; }
  /// Faults that were found with the current parameters. They are forgotten when anything but a sigma
  /// changes.
  void set_known_faults(std::vector<Finding> faults);
  /// A verdict on run() that does not call it consistent while its sigmas only cover a known fault.
  [[nodiscard]] Diagnosis with_known_faults(const Diagnosis& verdict) const;
  /// The part so far of a slow run that will replace run(); its `run` is null if there is none.
  [[nodiscard]] const RunResult& incoming() const { return incoming_; }
  /// Opening or recomputing.
  [[nodiscard]] bool computing() const;
  [[nodiscard]] bool opening() const { return opening_.has_value(); }
  /// Stops that, and takes back the changes that run() does not have.
  void cancel();
  /// Not computing, and snapshot() is the one asked for.
  [[nodiscard]] bool settled() const;
  /// Calls `action` once, as soon as that holds (now, if it does), unless `owner` has gone by then.
  void when_settled(QObject* owner, const std::function<void()>& action);

  /// Reads this trace, also if it is open already. The run is then the recorded filter's, until another
  /// source is opened or the path is empty. One that cannot be read changes nothing, and emits error().
  void open_trace(const std::filesystem::path& file);

  /// A run kept for comparison; its `run` is null if there is none.
  [[nodiscard]] const RunResult& pinned() const { return pinned_; }
  void pin();
  /// Computes the run that these further changes would give, and pins that.
  void pin_with(const Assignments& changes);
  void unpin();

  [[nodiscard]] std::size_t frame_count() const { return run() ? run()->frames.size() : 0; }
  [[nodiscard]] std::size_t frame() const { return frame_; }
  /// Clamped to the run; while computing(), the frame asked for is taken up when the new run arrives.
  void seek(std::size_t frame, int step = whole_frame);

  /// Always of run(), and null only if that has no frames. Its frame may lag frame() for a moment.
  [[nodiscard]] const std::shared_ptr<const Snapshot>& snapshot() const { return snapshot_; }
  /// The latest snapshot with sightings, shortly before snapshot() or the same; see last_sensed_frame().
  [[nodiscard]] const std::shared_ptr<const Snapshot>& sensed_snapshot() const { return sensed_; }
  [[nodiscard]] const std::vector<std::shared_ptr<const Snapshot>>& snapshots_of_other_streams() const {
    return of_other_streams_;
  }
  /// At snapshot(), or before it until its last step; null unless the run maps keyframes.
  [[nodiscard]] const std::shared_ptr<const KeyframeMap>& keyframe_map() const;
  /// Snapshots hold what any `owner` asks for; `{}` withdraws. The session itself fills in `selected`.
  void request(const void* owner, const SnapshotRequest& request);

  /// An index into Snapshot::steps, or whole_frame. While a step is selected, snapshots have their steps, and
  /// the map shows the belief after that step.
  [[nodiscard]] int step() const;
  /// Null for the whole frame, and while the snapshot lags.
  [[nodiscard]] const Step* current_step() const;
  void select_step(int step) { seek(frame_, step); }

  /// Goes to the step that uses this sighting of the frame, if there is one, and tells the views of it.
  void point_at_sighting(std::size_t frame, int sighting);

  /// Goes to the step that shows this record of the trace, and tells the views of it.
  void point_at_record(std::size_t frame, std::size_t record);

  [[nodiscard]] int selected_landmark() const { return selected_; }
  void select_landmark(int id);  ///< or no_id

  [[nodiscard]] bool playing() const;
  /// At the end, playing starts again from the first frame.
  void set_playing(bool playing);
  /// Log seconds per second; infinite for as fast as frames can be shown.
  [[nodiscard]] double speed() const;
  void set_speed(double speed);
  /// Playing pauses on reaching any of these frames, which are in order.
  void set_stop_frames(std::vector<std::size_t> frames);

 signals:
  /// Another source, with its parameters and its first run.
  void source_changed();
  void open_failed(const slamscope::OpenRequest& request, const QString& message,
                   const std::exception_ptr& failure);
  void parameters_changed();
  /// snapshot() is already that of the new run, and snapshot_changed() follows.
  void run_changed();
  void known_faults_changed();
  void incoming_changed();
  void pinned_changed();
  void frame_changed();
  void snapshot_changed();
  /// step() or current_step() may differ.
  void step_changed();
  void pointed_at_sighting(int sighting);
  void pointed_at_step();
  void selection_changed();
  void playing_changed();
  void speed_changed();
  /// Playing paused at one of the stop frames.
  void stopped_at(std::size_t frame);
  void computing_changed();
  void progressed(double fraction);
  void became_settled();
  /// A change was refused or could not be computed; the run stays as it was.
  void error(const QString& message);

 private:
  class ChangeCommand;
  struct TraceRequest {
    std::filesystem::path file;
    int serial = 0;  ///< tells two readings of one file apart

    bool operator==(const TraceRequest&) const = default;
  };

  // session.cpp: the run
  void start(RunTask task);
  void recompute();
  void receive(RunDelivery delivery);
  void adopt_source(const RunDelivery& delivery);
  void fail(const QString& message, const std::exception_ptr& failure);
  void clear_incoming();
  void dispose_of(std::shared_ptr<const void> retired);
  void announce_state();

  // session_parameters.cpp
  void apply(const Assignments& changes);
  void push(const Assignments& changes, const QString& label, const QString& gesture);
  void take_back();

  // session_position.cpp
  [[nodiscard]] SnapshotRequest wanted_request() const;
  [[nodiscard]] bool view_is_current() const;
  void take_view(const FrameView& view);
  void show(const FrameView& view);
  void read_frame();

  std::shared_ptr<const Source> source_;
  std::optional<OpenRequest> opening_;
  std::vector<std::function<void()>> after_opening_;

  Assignments changes_;
  Parameters parameters_;
  LogTraits traits_;
  QUndoStack undo_stack_;
  int gesture_serial_ = 0;

  RunResult result_;
  RunResult incoming_;
  RunResult pinned_;
  std::vector<Finding> known_faults_;
  Parameters known_faults_at_;
  Assignments result_changes_;   ///< those that result_ was computed with
  Assignments running_changes_;  ///< likewise for the task in hand
  TraceRequest trace_;
  TraceRequest result_trace_;
  TraceRequest running_trace_;
  int trace_serial_ = 0;
  QElapsedTimer running_time_;
  bool quick_ = true;  ///< the last run took so little time that the next is worth waiting for
  bool announced_computing_ = false;
  bool receiving_ = false;  ///< nobody is told that it has settled before they have heard of the run

  std::shared_ptr<FrameReader> reader_;  ///< only frame_job_ uses it
  std::shared_ptr<const Snapshot> snapshot_;
  std::shared_ptr<const Snapshot> sensed_;
  std::vector<std::shared_ptr<const Snapshot>> of_other_streams_;
  std::shared_ptr<const KeyframeMap> keyframe_map_;
  std::shared_ptr<const KeyframeMap> keyframe_map_before_;
  SnapshotRequest snapshot_request_;
  std::map<const void*, SnapshotRequest> requests_;
  std::size_t frame_ = 0;
  std::shared_ptr<std::atomic<std::size_t>> wanted_frame_;  ///< not clamped; the worker reads it
  int step_ = whole_frame;
  int selected_ = no_id;
  std::unique_ptr<Player> player_;

  Job run_job_;
  Job pin_job_;
  Job frame_job_;
  Job disposal_job_;
};

}  // namespace slamscope
