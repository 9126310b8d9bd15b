#include "app/session/run_task.h"

#include <algorithm>
#include <utility>

#include "core/checking/stages/traced_run.h"
#include "core/log/excerpts.h"
#include "core/parameters/text.h"
#include "widgets/drawing/run_drawing.h"

namespace slamscope {
namespace {

Source open_requested(const OpenRequest& request, const Progress& progress) {
  if (!request.scenario) return open_source(request.name, request.flags, progress);
  Scenario scenario = *request.scenario;
  scenario.parameters = overlay(scenario.parameters, request.flags);
  Source source = open_scenario(std::move(scenario), progress);
  source.scenario_file = request.scenario_file;
  return source;
}

/// The files as `changes` ask for them, under the scenario as it was opened, so that the changes can be
/// undone.
Source read_again(const Source& source, const Assignments& changes, const Progress& progress) {
  Scenario scenario = source.scenario;
  scenario.parameters = overlay(scenario.parameters, changes);
  Source again = open_scenario(std::move(scenario), progress);
  again.scenario = source.scenario;
  again.scenario_file = source.scenario_file;
  return again;
}

RunResult result_of(const std::shared_ptr<const Run>& run) {
  if (run->partial) return {run, {}, {}, make_drawing(*run)};
  return {run, summarize(*run), diagnose(*run), make_drawing(*run)};
}

}  // namespace

RunDelivery RunTask::perform(const Progress& progress,
                             const std::function<void(RunDelivery)>& on_partial) const {
  const double reading = open || reread ? 0.2 : 0;
  std::shared_ptr<const Source> read = source;
  if (open) read = std::make_shared<Source>(open_requested(*open, progress.part(0, reading)));
  if (reread) read = std::make_shared<Source>(read_again(*source, changes, progress.part(0, reading)));

  bool handed_over = false;
  const auto delivery_of = [&](const std::shared_ptr<const Run>& run) {
    RunDelivery delivery{read, result_of(run), nullptr, {}};
    if (run->partial && !open) return delivery;
    const std::size_t wanted = open && !std::exchange(handed_over, true)
                                   ? saved_frame(read->scenario).value_or(0)
                                   : frame_after_change(shown.get(), frame->load(), *run);
    delivery.reader = std::make_shared<FrameReader>(run, delivery.result.drawing);
    delivery.view = delivery.reader->read(wanted, request, {});
    return delivery;
  };
  const RunOptions options{
      .progress = progress.part(reading + 0.05, 1),
      .checkpoint_budget = interactive_checkpoint_budget,
      .on_partial = [&](const std::shared_ptr<const Run>& run) { on_partial(delivery_of(run)); }};
  const Experiment experiment = prepare(*read, changes, progress.part(reading, reading + 0.05));
  if (trace.empty()) return delivery_of(compute_run(experiment, options));
  const FileStamp stamp = FileStamp::of(trace);
  checking::CheckedTrace checked =
      checking::check_trace(experiment, traces::read_trace(trace), options.progress.part(0, 0.7));
  RunDelivery delivery =
      delivery_of(checking::traced_run(experiment, checked, options.progress.part(0.7, 1)));
  delivery.result.trace = {trace, stamp, std::make_shared<checking::CheckReport>(std::move(checked.report))};
  return delivery;
}

std::size_t frame_after_change(const Run* shown, std::size_t frame, const Run& next) {
  if (shown == nullptr) return frame;
  const Assignments changed = next.parameters().differences_from(shown->parameters());
  const bool recut = std::any_of(changed.begin(), changed.end(), [](const auto& entry) {
    return parameter(entry.first).role == Role::clock;
  });
  return recut ? same_moment(shown->log(), frame, next.log()) : frame;
}

Assignments reading_parameters(const Parameters& parameters) {
  Assignments values;
  for (const ParameterSpec& spec : parameter_table()) {
    if (spec.type == ParameterType::path || spec.role == Role::import)
      values[spec.name] = parameters.text(spec.name);
  }
  return values;
}

std::optional<std::size_t> saved_frame(const Scenario& scenario) {
  const auto found = scenario.view.find("frame");
  const auto frame = found == scenario.view.end() ? std::nullopt : parse_number(found->second);
  if (!frame) return std::nullopt;
  return static_cast<std::size_t>(std::clamp(*frame, 0.0, 1e15));
}

}  // namespace slamscope
