#pragma once

#include <atomic>
#include <memory>

#include "app/session/session.h"
#include "app/worker/frame_reader.h"

namespace slamscope {

/// A run as the worker hands it over, with the frame to show, so that the two change together.
struct RunDelivery {
  std::shared_ptr<const Source> source;
  RunResult result;
  std::shared_ptr<FrameReader> reader;  ///< null for a partial run that is only drawn as incoming
  FrameView view;
};

/// What the worker does after an open or a change of parameters.
struct RunTask {
  std::optional<OpenRequest> open = std::nullopt;  ///< else `source` with `changes`
  std::shared_ptr<const Source> source = nullptr;
  Assignments changes = {};
  bool reread = false;  ///< a change names other files, or another way to read them
  std::shared_ptr<const std::atomic<std::size_t>> frame = nullptr;  ///< where the user is by then
  std::shared_ptr<const Run> shown = nullptr;                       ///< the run that this frame is of
  SnapshotRequest request = {};
  std::filesystem::path trace = {};  ///< to read back in place of running the filter

  [[nodiscard]] RunDelivery perform(const Progress& progress,
                                    const std::function<void(RunDelivery)>& on_partial) const;
};

/// The frame of `next` to show in place of this one of `shown`: the same, unless a delay has cut the log
/// anew.
[[nodiscard]] std::size_t frame_after_change(const Run* shown, std::size_t frame, const Run& next);

/// The parameters that decide what is read from disk.
[[nodiscard]] Assignments reading_parameters(const Parameters& parameters);

/// The frame that a scenario was saved at, if any.
[[nodiscard]] std::optional<std::size_t> saved_frame(const Scenario& scenario);

}  // namespace slamscope
