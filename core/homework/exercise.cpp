#include "core/homework/exercise.h"

#include <algorithm>
#include <set>

#include "core/experiment/conditioning.h"
#include "core/experiment/filter_settings.h"
#include "core/experiment/sensing.h"
#include "core/experiment/single_stream.h"
#include "core/io/export/table_log_writer.h"
#include "core/io/text/columns.h"
#include "core/models/kinematics.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/labels.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "core/platform/temporary_files.h"
#include "core/run/run.h"

namespace slamscope::homework {
namespace {

/// The steps end where a trace of them would be larger, as a class hands in many [bytes].
constexpr double largest_trace = 100e6;

Experiment as_textbook_ekf(const Experiment& stated, std::vector<std::string>& notices) {
  const Parameters& asked = stated.parameters;
  if (stated.sensor || stated.motion || asked[key::motion::model] != "standard" ||
      asked[key::motion::frame] != ControlFrame::robot)
    throw InputError("a homework needs a standard motion model, with controls in the robot's frame");
  if (stated.log->grid) throw InputError("a homework needs landmarks, and this map is an occupancy grid");
  if (fuses_more(stated) || stated.traits.has_gps || stated.traits.has_compass)
    notices.emplace_back(
        "The homework has the odometry and one landmark sensor; the other sensors are left out.");
  Experiment experiment = conditioned(with_single_stream(stated, first_stream_in_use(stated)));
  Parameters& p = experiment.parameters;
  const Parameters plain;
  for (const std::string_view name : std::initializer_list<std::string_view>{
           key::motion::distance_scale, key::motion::speed_bias, key::motion::turn_scale,
           key::motion::turn_bias, key::motion::drift_angle, key::motion::sigma_lateral,
           key::motion::jumps}) {
    if (p.text(name) != plain.text(name))
      notices.push_back("The homework's filter does without " + label_in_a_sentence(name) + " (" +
                        std::string(name) + ").");
    p.set(name, plain.text(name));
  }
  p.apply({assign(key::filter::mistake, Mistake::none), assign(key::filter::kind, FilterKind::ekf)});
  if (p[key::filter::task] != Task::localization) p.set(key::filter::task, Task::slam);
  if (p[key::sensor::kind] == SightingKind::scan) {
    p.set(key::sensor::kind, experiment.log->sighting_kind);
    notices.emplace_back("The homework has the landmarks that are found in the scans, and no scan matching.");
  }
  return experiment;
}

Log teachers_log(const Experiment& experiment) {
  Log log = *experiment.log;
  log.gyro.clear();
  for (Frame& frame : log.frames) {
    frame.gps.reset();
    frame.compass.reset();
  }
  log.suggestions = filter_settings(experiment);
  std::erase_if(log.suggestions, [](const auto& entry) {
    const ParameterSpec& spec = parameter(entry.first);
    return spec.type == ParameterType::path || !spec.stream.empty();
  });
  if (const std::string allowed = experiment.parameters[key::check::allow]; !allowed.empty())
    assign(log.suggestions, key::check::allow, allowed);
  return log;
}

Log without_truth(Log log, bool keeps_map) {
  if (!keeps_map) log.landmarks.clear();
  for (Frame& frame : log.frames) {
    frame.truth.reset();
    if (!log.ids_hidden) continue;
    for (Sighting& sighting : frame.sightings) sighting.id = no_id;
    if (!frame.scan) continue;
    auto scan = std::make_shared<Scan>(*frame.scan);
    scan->labels.clear();
    frame.scan = std::move(scan);
  }
  return log;
}

/// So that the students' arrays hold just what a check of that table will read.
Experiment read_back(const std::string& table, const Progress& progress) {
  const TemporaryFolder folder;
  write_atomically(folder.path() / "log.csv", table);
  return prepare(open_source(folder.path() / "log.csv", {}, progress));
}

std::string motion_model_of(ControlKind kind) {
  if (kind == ControlKind::increments || kind == ControlKind::velocities) return "unicycle";
  if (kind == ControlKind::holonomic_velocities || kind == ControlKind::relative_pose) return "holonomic";
  return kind == ControlKind::wheels ? "wheels" : kind == ControlKind::ackermann ? "car" : "turn_move_turn";
}

std::vector<std::string> reading_columns(SightingKind kind) {
  if (kind == SightingKind::tag) return {"ahead", "left", "angle"};
  if (kind == SightingKind::wall) return {"rho", "alpha"};
  if (kind == SightingKind::range_bearing) return {"range", "bearing"};
  return {value_text(kind)};
}

/// Fills the rows of the controls and the sightings.
class StepTables {
 public:
  StepTables(const Experiment& experiment, const Setup& setup)
      : setup_(setup),
        has_ids_(experiment.traits.has_ids),
        has_rates_(is_per_second(setup.log->control_kind)),
        localizes_(setup.task == Task::localization),
        size_(setup.parts.sensor->size()),
        sensing_(setup) {
    const std::vector<Column>& columns =
        std::ranges::find(control_columns(), setup.log->control_kind, &ControlColumns::kind)->columns;
    control_size_ = static_cast<int>(columns.size());
    for (const char* prefix : {"", "sigma_"}) {
      for (const Column column : columns)
        controls.columns.push_back(prefix + std::string(spec_of(column).name));
    }
    const std::vector<std::string> readings = reading_columns(experiment.parameters[key::sensor::kind]);
    for (const char* prefix : {"", "sigma_"}) {
      for (const std::string& name : readings) sightings.columns.push_back(prefix + name);
    }
    if (is_correlated()) sightings.columns.emplace_back("covariance");
  }

  /// `decisions` give the landmarks where the log has no ids.
  void add(const Frame& frame, std::span<const Decision> decisions) {
    if (frame.control) add_control(frame.time, *frame.control);
    sensing_.sense(setup_, frame);
    for (std::size_t i = 0; i < sensing_.sightings().size(); ++i) {
      const bool is_used = i < decisions.size() && decisions[i].outcome != Outcome::discarded;
      const int id = has_ids_ ? sensing_.sightings()[i].id : is_used ? decisions[i].landmark : no_id;
      if (id >= 0 && (!localizes_ || std::ranges::count(setup_.log->landmarks, id, &TrueLandmark::id) > 0))
        add_sighting(id, sensing_.measurements()[i]);
    }
  }

  [[nodiscard]] double trace_bytes() const { return trace_bytes_; }

  NamedArray controls{"controls", {"time", "dt"}};
  NamedArray sightings{"sightings", {"step", "id"}};

 private:
  [[nodiscard]] bool is_correlated() const { return size_ == 2 && setup_.traits.has_scans; }

  void count_record() {
    const double states = 3 + static_cast<double>(mapped_.size()) * landmark_size(setup_.landmark_kind);
    trace_bytes_ += sizeof(double) * states * (states + 1);
  }

  void add_control(double time, const Control& control) {
    // A part of a reading is a step of its own: a shorter time, or a smaller increment.
    const double scale = has_rates_ ? 1 : control.share;
    const Vector3 variances = setup_.parts.motion->move(Pose::Zero(), control).control_noise.diagonal();
    std::vector<double>& row = controls.values;
    row.push_back(time);
    row.push_back(has_rates_ ? control.share * control.duration : 1);
    for (int i = 0; i < control_size_; ++i) row.push_back(scale * control.value[i]);
    for (int i = 0; i < control_size_; ++i) row.push_back(scale * std::sqrt(variances[i]));
    count_record();
  }

  void add_sighting(int id, const Measurement& measured) {
    std::vector<double>& row = sightings.values;
    row.push_back(static_cast<double>(controls.rows()));
    row.push_back(id);
    for (int i = 0; i < size_; ++i) row.push_back(measured.value[i]);
    for (int i = 0; i < size_; ++i) row.push_back(std::sqrt(measured.noise(i, i)));
    if (is_correlated()) row.push_back(measured.noise(0, 1));
    if (!localizes_) mapped_.insert(id);
    count_record();
  }

  const Setup& setup_;
  bool has_ids_;
  bool has_rates_;
  bool localizes_;
  int size_;
  int control_size_ = 0;
  Sensing sensing_;
  std::set<int> mapped_;
  double trace_bytes_ = 0;
};

NamedArray map_of(const Setup& setup) {
  NamedArray map{"map", {"id", "x", "y"}};
  if (setup.landmark_kind == LandmarkKind::tag) map.columns.emplace_back("theta");
  if (setup.landmark_kind == LandmarkKind::wall) map.columns = {"id", "r", "alpha"};
  if (setup.task != Task::localization) return map;
  for (const TrueLandmark& landmark : setup.log->landmarks) {
    map.values.push_back(landmark.id);
    for (int i = 0; i < landmark_size(setup.landmark_kind); ++i) map.values.push_back(landmark.value[i]);
  }
  return map;
}

std::vector<NamedArray> constants_of(const Parameters& p, const Setup& setup) {
  std::vector<NamedArray> constants;
  const auto add = [&](const char* name, const Vector3& v) {
    constants.push_back({name, {}, {v[0], v[1], v[2]}});
  };
  const auto add_number = [&](const char* name, double value) { constants.push_back({name, {}, {value}}); };
  add("start", setup.start);
  add("start_sigma", setup.start_covariance.diagonal().cwiseSqrt());
  add("pose_sigma", setup.parts.motion->move(Pose::Zero(), {}).pose_noise.diagonal().cwiseSqrt());
  add("mount", sensor_mount(p));
  if (setup.log->control_kind == ControlKind::wheels) add_number("track", p[key::motion::track]);
  if (setup.log->control_kind == ControlKind::ackermann) {
    add_number("wheelbase", p[key::motion::wheelbase]);
    add_number("encoder_offset", p[key::motion::encoder_offset]);
    constants.push_back({"laser", {}, {p[key::motion::laser_ahead], p[key::motion::laser_left]}});
  }
  if (p[key::sensor::kind] == SightingKind::bearing) add_number("max_range", p[key::sensor::max_range]);
  if (p[key::sensor::kind] == SightingKind::range) add_number("fov", p[key::sensor::fov]);
  return constants;
}

}  // namespace

Exercise exercise_of(const Experiment& experiment, const Progress& progress) {
  Exercise exercise;
  const Experiment textbook = as_textbook_ekf(experiment, exercise.notices);
  exercise.localizes = textbook.parameters[key::filter::task] == Task::localization;
  const Log log = teachers_log(textbook);
  exercise.teachers_log = table_log_text(log);
  exercise.students_log = table_log_text(without_truth(log, exercise.localizes));

  const Experiment given = read_back(exercise.students_log, progress.part(0, 0.3));
  const Setup setup(given);
  const auto run = given.traits.has_ids ? nullptr : compute_run(given, {.progress = progress.part(0.3, 1)});
  if (run) exercise.notices.emplace_back("The log has no ids, so the students get Slamscope's own matches.");
  StepTables tables(given, setup);
  const std::size_t frames = run ? run->frames.size() : setup.log->frames.size();
  std::size_t frame = 0;
  for (; frame < frames && tables.trace_bytes() < largest_trace; ++frame)
    tables.add(setup.log->frames[frame], run ? run->decisions_at(frame) : std::span<const Decision>());
  exercise.steps = tables.controls.rows();
  if (exercise.steps == 0 || tables.sightings.rows() == 0)
    throw InputError("a homework needs odometry and sightings of landmarks, and " + experiment.log->name +
                     " has no " + (exercise.steps == 0 ? "odometry" : "sightings"));
  if (frame < frames)
    exercise.notices.push_back("The homework ends after " + std::to_string(exercise.steps) +
                               " steps, where a trace of it reaches 100 MB.");
  exercise.data = constants_of(given.parameters, setup);
  exercise.data.insert(exercise.data.end(), {tables.controls, tables.sightings, map_of(setup)});
  exercise.motion_model = motion_model_of(setup.log->control_kind);
  exercise.sensor_model = value_text(given.parameters[key::sensor::kind]);
  return exercise;
}

}  // namespace slamscope::homework
