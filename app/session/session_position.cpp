#include <algorithm>
#include <utility>

#include "app/session/player.h"
#include "app/session/session.h"
#include "app/worker/frame_reader.h"

namespace slamscope {

void Session::seek(std::size_t frame, int step) {
  if (opening()) return after_opening_.push_back([this, frame, step] { seek(frame, step); });
  const std::size_t clamped = std::min(frame, std::max<std::size_t>(frame_count(), 1) - 1);
  *wanted_frame_ = computing() ? frame : clamped;
  const bool moved = std::exchange(frame_, clamped) != clamped;
  const bool stepped = std::exchange(step_, step) != step;
  read_frame();
  if (moved) emit frame_changed();
  if (stepped || (moved && step != whole_frame)) emit step_changed();
}

void Session::request(const void* owner, const SnapshotRequest& request) {
  requests_[owner] = request;
  read_frame();
}

SnapshotRequest Session::wanted_request() const {
  SnapshotRequest all{.steps = step_ != whole_frame, .selected = selected_};
  for (const auto& entry : requests_) {
    all.steps = all.steps || entry.second.steps;
    all.covariance = all.covariance || entry.second.covariance;
  }
  return all;
}

bool Session::view_is_current() const {
  if (!snapshot_) return true;
  const SnapshotRequest wanted = wanted_request();
  return snapshot_->frame == frame_ && snapshot_request_.selected == wanted.selected &&
         (snapshot_request_.steps || !wanted.steps) && (snapshot_request_.covariance || !wanted.covariance);
}

// A read in hand is left to finish, and the next starts when it arrives: cancelling it on each move of a
// scrubbing hand would leave nothing to show.
void Session::read_frame() {
  if (view_is_current()) {
    if (!frame_job_.busy()) return;
    frame_job_.cancel();
    return announce_state();
  }
  if (frame_job_.busy()) return;
  frame_job_.start([reader = reader_, frame = frame_, request = wanted_request()](
                       const Progress& progress) { return reader->read(frame, request, progress); },
                   [this](const FrameView& view) { show(view); });
}

void Session::take_view(const FrameView& view) {
  snapshot_ = view.snapshot;
  sensed_ = view.sensed;
  of_other_streams_ = view.of_other_streams;
  keyframe_map_ = view.keyframe_map;
  keyframe_map_before_ = view.keyframe_map_before;
  snapshot_request_ = view.request;
}

void Session::show(const FrameView& view) {
  take_view(view);
  read_frame();
  emit snapshot_changed();
  if (step_ != whole_frame) emit step_changed();
  announce_state();
}

int Session::step() const {
  if (step_ < 0 || !snapshot_ || snapshot_->frame != frame_ || !snapshot_request_.steps) return step_;
  return std::min(step_, static_cast<int>(snapshot_->steps.size()) - 1);
}

const Step* Session::current_step() const {
  const int index = step();
  const bool there =
      snapshot_ && snapshot_->frame == frame_ && index >= 0 && index < std::ssize(snapshot_->steps);
  return there ? &snapshot_->steps[index] : nullptr;
}

const std::shared_ptr<const KeyframeMap>& Session::keyframe_map() const {
  const Step* const step = current_step();
  return step != nullptr && step != &snapshot_->steps.back() && keyframe_map_before_ ? keyframe_map_before_
                                                                                     : keyframe_map_;
}

void Session::point_at_sighting(std::size_t frame, int sighting) {
  seek(frame, last_step);
  when_settled(this, [this, frame, sighting] {
    if (frame_ != frame || !snapshot_) return;
    const std::vector<Step>& steps = snapshot_->steps;
    auto step = std::ranges::find(steps, sighting, &Step::sighting);
    if (step == steps.end())
      step = std::ranges::find(steps, Phase::associate, &Step::phase);  // it was discarded
    select_step(step == steps.end() ? whole_frame : static_cast<int>(step - steps.begin()));
    emit pointed_at_sighting(sighting);
  });
}

void Session::point_at_record(std::size_t frame, std::size_t record) {
  set_playing(false);
  seek(frame, last_step);
  when_settled(this, [this, frame, record] {
    if (frame_ != frame || !snapshot_) return;
    const std::vector<Step>& steps = snapshot_->steps;
    const auto step = std::ranges::find(steps, record, &Step::record);
    select_step(step == steps.end() ? whole_frame : static_cast<int>(step - steps.begin()));
    emit pointed_at_step();
  });
}

void Session::select_landmark(int id) {
  if (opening()) return after_opening_.push_back([this, id] { select_landmark(id); });
  if (std::exchange(selected_, id) == id) return;
  read_frame();
  emit selection_changed();
}

bool Session::playing() const { return player_->playing(); }

void Session::set_playing(bool playing) {
  if (opening()) return after_opening_.push_back([this, playing] { set_playing(playing); });
  if (playing == this->playing() || (playing && frame_count() == 0)) return;
  if (playing) {
    seek(frame_ + 1 == frame_count() && !run()->partial ? 0 : frame_);
    player_->start();
  } else {
    player_->stop();
  }
  emit playing_changed();
}

double Session::speed() const { return player_->speed; }

void Session::set_speed(double speed) {
  if (opening()) return after_opening_.push_back([this, speed] { set_speed(speed); });
  if (speed > 0 && std::exchange(player_->speed, speed) != speed) emit speed_changed();
}

void Session::set_stop_frames(std::vector<std::size_t> frames) { player_->stop_frames = std::move(frames); }

}  // namespace slamscope
