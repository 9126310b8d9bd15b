#include "app/worker/frame_reader.h"

#include <algorithm>
#include <set>

#include "core/experiment/setup.h"
#include "core/log/streams.h"

namespace slamscope {

namespace {

std::set<std::size_t> latest_frames_of_other_streams(const Run& run, std::size_t sensed) {
  constexpr double shown_for = 0.6;  // [s], as in last_sensed_frame()
  const std::vector<Frame>& frames = run.log().frames;
  std::set<std::size_t> latest;
  for (int stream = 0; stream < run.log().stream_count() && run.log().stream_count() > 1; ++stream) {
    if (!run.setup().sensor(stream).enabled) continue;
    for (std::size_t i = sensed + 1; i-- > 0 && frames[sensed].time - frames[i].time <= shown_for;) {
      if (!holds_stream(frames[i], stream)) continue;
      latest.insert(i);
      break;
    }
  }
  latest.erase(sensed);
  return latest;
}

}  // namespace

FrameReader::FrameReader(const std::shared_ptr<const Run>& run,
                         const std::shared_ptr<const RunDrawing>& drawing)
    : replay_(run) {
  if (drawing->maps_keyframes) grid_.emplace(run, drawing);
}

FrameView FrameReader::read(std::size_t frame, const SnapshotRequest& request, const Progress& progress) {
  const Run& run = *replay_.run();
  FrameView view{nullptr, nullptr, request};
  if (run.frames.empty()) return view;
  frame = std::min(frame, run.frames.size() - 1);

  // Earlier frames first, so that the replay only ever steps forward.
  const auto earlier = [&](std::size_t wanted) {
    if (last_.sensed && last_.request.steps == request.steps) {
      if (last_.sensed->frame == wanted) return last_.sensed;
      for (const auto& known : last_.of_other_streams) {
        if (known->frame == wanted) return known;
      }
    }
    return replay_.snapshot(wanted, {.steps = request.steps}, progress);
  };
  const std::size_t sensed = last_sensed_frame(run, frame);
  for (const std::size_t other : latest_frames_of_other_streams(run, sensed))
    view.of_other_streams.push_back(earlier(other));
  if (sensed != frame) view.sensed = earlier(sensed);
  view.snapshot = replay_.snapshot(frame, request, progress);
  if (sensed == frame) view.sensed = view.snapshot;
  if (grid_ && frame > 0 && !view.snapshot->steps.empty()) {
    const bool follows_last = last_.snapshot && last_.snapshot->frame + 1 == frame;
    view.keyframe_map_before =
        follows_last ? last_.keyframe_map : grid_->at(frame - 1, *view.snapshot->steps.front().before);
  }
  if (grid_) view.keyframe_map = grid_->at(frame, view.snapshot->belief);
  last_ = view;
  return view;
}

}  // namespace slamscope
