#include "app/session/session.h"

#include <algorithm>
#include <utility>

#include "app/session/player.h"
#include "app/session/run_task.h"
#include "core/diagnosis/checked_tuning.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

constexpr qint64 quick_run_ms = 120;

bool give_same_run(Assignments a, Assignments b) {
  a.erase(key::debug::breakpoints);
  b.erase(key::debug::breakpoints);
  return a == b;
}

}  // namespace

Session::Session(QObject* parent)
    : QObject(parent),
      wanted_frame_(std::make_shared<std::atomic<std::size_t>>(0)),
      player_(std::make_unique<Player>(*this)) {
  connect(&run_job_, &Job::progressed, this, &Session::progressed);
  connect(&run_job_, &Job::failed, this, &Session::fail);
  connect(&pin_job_, &Job::failed, this, [this](const QString& message) {
    emit error("The pinned run cannot be repeated: " + message);
    announce_state();
  });
  connect(&frame_job_, &Job::failed, this, [this](const QString& message) {
    // Stay on the frame that is shown, instead of asking for the other again.
    set_playing(false);
    snapshot_request_ = wanted_request();
    seek(snapshot_->frame);
    emit error(message);
    announce_state();
  });
}

Session::~Session() { undo_stack_.blockSignals(true); }

void Session::open(const OpenRequest& request) {
  set_playing(false);
  opening_ = request;
  after_opening_.clear();
  start({.open = request});
}

void Session::start(RunTask task) {
  task.frame = wanted_frame_;
  if (!task.open) task.shown = run();
  task.request = wanted_request();
  running_changes_ = task.changes;
  running_trace_ = task.open ? TraceRequest() : trace_;
  task.trace = running_trace_.file;
  running_time_.start();
  run_job_.start([this, task = std::move(task)](const Progress& progress, const Job::Publish& publish) {
    const auto hand_over = [this](RunDelivery delivery) {
      return Job::Delivery(
          [this, held = std::make_shared<RunDelivery>(std::move(delivery))] { receive(std::move(*held)); });
    };
    return hand_over(
        task.perform(progress, [&](RunDelivery partial) { publish(hand_over(std::move(partial))); }));
  });
  announce_state();
}

void Session::recompute() {
  if (!source_ || opening_) return;
  if (!run()->partial && give_same_run(changes_, result_changes_) && trace_ == result_trace_) {
    run_job_.cancel();
    clear_incoming();
    return announce_state();
  }
  if (run_job_.busy()) {
    // Under a moving slider, cancelling every quick run would mean that none is ever shown.
    if ((give_same_run(changes_, running_changes_) && trace_ == running_trace_) ||
        (quick_ && running_time_.elapsed() < quick_run_ms))
      return;
  }
  start({.source = source_,
         .changes = changes_,
         .reread = reading_parameters(parameters_) != reading_parameters(run()->parameters())});
}

void Session::open_trace(const std::filesystem::path& file) {
  if (opening()) return after_opening_.push_back([this, file] { open_trace(file); });
  if (!source_) return emit error("Open the log that the trace was made from first.");
  trace_ = {file, file.empty() ? 0 : ++trace_serial_};
  recompute();
}

void Session::adopt_source(const RunDelivery& delivery) {
  trace_ = {};
  known_faults_.clear();
  const Scenario& scenario = delivery.source->scenario;
  changes_.clear();
  undo_stack_.clear();
  // Clearing an empty stack leaves it as unclean as it was.
  opening_->unsaved ? undo_stack_.resetClean() : undo_stack_.setClean();
  pinned_ = {};
  pin_job_.cancel();
  selected_ = no_id;
  step_ = whole_frame;
  *wanted_frame_ = saved_frame(scenario).value_or(0);
  player_->stop_frames.clear();
  player_->speed = comfortable_speed(delivery.result.run->log());
  if (opening_->play && !saved_frame(scenario)) player_->start();
  opening_.reset();
}

void Session::receive(RunDelivery delivery) {
  const bool complete = !delivery.result.run->partial;
  quick_ = complete && running_time_.elapsed() < quick_run_ms;
  if (!delivery.reader) {
    auto retired = std::make_shared<RunResult>(std::exchange(incoming_, std::move(delivery.result)));
    emit incoming_changed();
    dispose_of(std::move(retired));
    return recompute();
  }

  receiving_ = true;
  const bool opened = opening();
  if (opened) {
    adopt_source(delivery);
  } else {
    *wanted_frame_ = frame_after_change(run().get(), *wanted_frame_, *delivery.result.run);
  }
  frame_job_.cancel();
  auto retired = std::make_shared<std::vector<std::shared_ptr<const void>>>();
  *retired = {source_, result_.run, result_.drawing, incoming_.run, incoming_.drawing, reader_};
  source_ = std::move(delivery.source);
  result_ = std::move(delivery.result);
  reader_ = std::move(delivery.reader);
  result_changes_ = running_changes_;
  result_trace_ = running_trace_;
  traits_ = run()->experiment.traits;
  parameters_ = changes_ == result_changes_ ? run()->parameters() : resolve(*source_, changes_);
  const std::size_t old_frame =
      std::exchange(frame_, std::min(wanted_frame_->load(), std::max<std::size_t>(frame_count(), 1) - 1));
  take_view(delivery.view);
  clear_incoming();
  recompute();
  if (!computing()) *wanted_frame_ = frame_;

  if (opened) {
    emit source_changed();
    emit pinned_changed();
    emit selection_changed();
    emit speed_changed();
    emit playing_changed();
  }
  emit parameters_changed();
  emit run_changed();
  if (opened || frame_ != old_frame) emit frame_changed();
  emit snapshot_changed();
  emit step_changed();
  for (const auto& action : std::exchange(after_opening_, {})) action();
  read_frame();
  receiving_ = false;
  announce_state();
  dispose_of(std::move(retired));
}

/// Freeing a long run's checkpoints would stall the window.
void Session::dispose_of(std::shared_ptr<const void> retired) {
  disposal_job_.start(
      [retired = std::move(retired)](const Progress&, const Job::Publish&) { return Job::Delivery(); });
}

void Session::fail(const QString& message, const std::exception_ptr& failure) {
  clear_incoming();
  if (const auto request = std::exchange(opening_, std::nullopt)) {
    after_opening_.clear();
    recompute();
    emit open_failed(*request, message, failure);
  } else if (give_same_run(changes_, running_changes_) && trace_ == running_trace_) {
    trace_ = result_trace_;
    take_back();
    emit error(message);
  } else {
    recompute();
  }
  announce_state();
}

void Session::cancel() {
  if (!computing()) return;
  run_job_.cancel();
  opening_.reset();
  after_opening_.clear();
  clear_incoming();
  trace_ = result_trace_;
  if (source_) take_back();
  run_job_.cancel();  // a partial first run stays partial
  announce_state();
}

void Session::clear_incoming() {
  if (std::exchange(incoming_, {}).run) emit incoming_changed();
}

bool Session::computing() const { return run_job_.busy(); }

bool Session::settled() const { return !computing() && !pin_job_.busy() && view_is_current(); }

void Session::announce_state() {
  if (receiving_) return;
  if (std::exchange(announced_computing_, computing()) != computing()) emit computing_changed();
  if (settled()) emit became_settled();
}

void Session::when_settled(QObject* owner, const std::function<void()>& action) {
  if (settled()) return action();
  // An earlier waiter may have unsettled it again.
  connect(
      this, &Session::became_settled, owner, [this, owner, action] { when_settled(owner, action); },
      Qt::SingleShotConnection);
}

Scenario Session::scenario() const { return scenario_of(*source_, changes_, traits_); }

void Session::set_known_faults(std::vector<Finding> faults) {
  known_faults_ = std::move(faults);
  known_faults_at_ = parameters_;
  emit known_faults_changed();
}

Diagnosis Session::with_known_faults(const Diagnosis& verdict) const {
  if (known_faults_.empty() || !run() || run()->recorded) return verdict;
  Assignments changed = run()->parameters().differences_from(known_faults_at_);
  for (const std::string& name : tunable_parameters(run()->experiment)) changed.erase(name);
  changed.erase(key::debug::breakpoints);
  std::vector<Finding> open;
  for (const Finding& fault : known_faults_) {
    const auto is_fixed =
        std::erase_if(changed, [&](const auto& change) { return fault.fix.contains(change.first); }) > 0;
    if (!is_fixed) open.push_back(fault);
  }
  return changed.empty() ? with_hidden_faults(verdict, open) : verdict;
}

void Session::pin() {
  if (opening()) return after_opening_.push_back([this] { pin(); });
  if (!run()) return;
  pin_job_.cancel();
  pinned_ = result_;
  emit pinned_changed();
  announce_state();
}

void Session::pin_with(const Assignments& changes) {
  Parameters wanted = parameters_;
  wanted.apply(changes);
  const RunTask task{.source = source_,
                     .changes = overlay(changes_, changes),
                     .reread = reading_parameters(wanted) != reading_parameters(parameters_),
                     .frame = std::make_shared<std::atomic<std::size_t>>(0)};
  pin_job_.start(
      [task](const Progress& progress) { return task.perform(progress, [](const RunDelivery&) {}).result; },
      [this](RunResult result) {
        pinned_ = std::move(result);
        emit pinned_changed();
        announce_state();
      });
}

void Session::unpin() {
  pin_job_.cancel();
  announce_state();
  if (std::exchange(pinned_, {}).run) emit pinned_changed();
}

}  // namespace slamscope
