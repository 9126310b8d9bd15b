#include "app/worker/frame_reader.h"

#include <algorithm>

namespace slamscope {

FrameView FrameReader::read(std::size_t frame, const SnapshotRequest& request, const Progress& progress) {
  const Run& run = *replay_.run();
  FrameView view{nullptr, nullptr, request};
  if (run.frames.empty()) return view;
  frame = std::min(frame, run.frames.size() - 1);

  // The earlier frame first, so that the replay only ever steps forward.
  const std::size_t sensed = last_sensed_frame(run, frame);
  if (sensed != frame) {
    const bool known = last_.sensed && last_.sensed->frame == sensed && last_.request.steps == request.steps;
    view.sensed = known ? last_.sensed : replay_.snapshot(sensed, {.steps = request.steps}, progress);
  }
  view.snapshot = replay_.snapshot(frame, request, progress);
  if (sensed == frame) view.sensed = view.snapshot;
  last_ = view;
  return view;
}

}  // namespace slamscope
