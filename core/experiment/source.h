#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/io/scenarios/scenario.h"
#include "core/parameters/parameters.h"
#include "core/platform/progress.h"
#include "core/sim/simulate.h"

namespace slamscope {

class MotionModel;
class SensorModel;

/// Something opened: a scenario and the files that it names, read once.
struct Source {
  Scenario scenario;                    ///< for a bare log, just its name and path
  std::filesystem::path scenario_file;  ///< empty for a bare log or a built-in scenario
  std::shared_ptr<const Log> recorded;  ///< null: simulated
  LogTraits recorded_traits;
  SimulatorFiles simulator_files;
};

namespace scan_match {
struct Constants;
}

/// The two inputs of a run.
struct Experiment {
  std::shared_ptr<const Log> log;
  LogTraits traits;
  Parameters parameters;
  /// If set, a model of the caller's own, used instead of the one that `sensor.kind` names.
  std::shared_ptr<const SensorModel> sensor = nullptr;
  std::shared_ptr<const MotionModel> motion = nullptr;  ///< likewise
  std::shared_ptr<const scan_match::Constants> scan_constants =
      nullptr;  ///< other than the usual, for a study
};

/// Opens a built-in scenario by name, a scenario file, a log file or a log folder. `flags` are laid over the
/// scenario's parameters, and become part of it.
[[nodiscard]] Source open_source(const std::string& name, const Assignments& flags = {},
                                 const Progress& progress = {});
[[nodiscard]] Source open_scenario(Scenario scenario, const Progress& progress = {});

/// default < the log's suggestion < the scenario < `changes`. Quick: nothing is read or simulated.
[[nodiscard]] Parameters resolve(const Source& source, const Assignments& changes = {});

/// Resolves the parameters and simulates, if the source is simulated. Throws an InputError for a choice that
/// this log does not allow.
[[nodiscard]] Experiment prepare(const Source& source, const Assignments& changes = {},
                                 const Progress& progress = {});

/// The scenario that repeats `prepare(source, changes)`. It states every value that applies or was changed,
/// so that it means the same if a default or a suggestion moves.
[[nodiscard]] Scenario scenario_of(const Source& source, const Assignments& changes, const LogTraits& traits);

}  // namespace slamscope
