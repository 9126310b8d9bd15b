#pragma once

#include "core/experiment/source.h"
#include "core/io/export/array_writer.h"

namespace slamscope::homework {

/// An experiment, cut down to what a textbook EKF can do: one sensor, given matches and plain noise.
struct Exercise {
  std::string teachers_log;      ///< a table log
  std::string students_log;      ///< the same without any truth
  std::vector<NamedArray> data;  ///< what a student's program reads
  std::string motion_model;      ///< the names of files under datasets/homework
  std::string sensor_model;
  bool localizes = false;
  std::size_t steps = 0;
  std::vector<std::string> notices;  ///< what was left out, as sentences
};

/// Throws an InputError for a log with no odometry or no sightings, or a model that has no textbook form.
[[nodiscard]] Exercise exercise_of(const Experiment& experiment, const Progress& progress = {});

}  // namespace slamscope::homework
