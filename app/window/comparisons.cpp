#include "app/window/comparisons.h"

#include "app/window/main_window.h"
#include "core/log/excerpts.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/map_view.h"
#include "widgets/notices/banner.h"

namespace slamscope {
namespace {

QString smoothing_in_words(const Smoothed& smoothed, const Summary& filtered) {
  std::string text =
      "The filter's path is " + format_number(smoothed.gap_rmse, 2) + " m from the smoother's (RMS).";
  if (filtered.position_rmse && smoothed.summary.position_rmse)
    text += " Their errors are " + format_number(*filtered.position_rmse, 2) + " and " +
            format_number(*smoothed.summary.position_rmse, 2) + " m.";
  return to_qt(text + " " + join(smoothed.notes, " "));
}

}  // namespace

Comparisons::Comparisons(MainWindow& window)
    : QObject(&window),
      window_(window),
      session_(window.session()),
      banner_(new Banner("smoothing_banner", &Theme::smoothed)) {
  window.add_banner(banner_);
  for (const auto signal : {&Session::run_changed, &Session::pinned_changed}) {
    connect(&session_, signal, this, [this] {
      if (session_.run()) names_ = names_of_runs(*session_.run(), session_.pinned().run.get());
    });
  }
  for (const auto signal : {&Session::source_changed, &Session::snapshot_changed, &Session::pinned_changed})
    connect(&session_, signal, this, &Comparisons::follow_pinned_run);
  connect(&session_, &Session::run_changed, this, &Comparisons::follow_smoothed_layer);
  connect(&window.map(), &MapView::layers_changed, this, &Comparisons::follow_smoothed_layer);
  connect(smoothing_job_, &Job::progressed, this, [this](double done) {
    if (banner_->isVisible()) banner_->set_text(QString("Smoothing… %1%").arg(qRound(100 * done)));
  });
  connect(smoothing_job_, &Job::failed, banner_, &Banner::set_text);
}

std::shared_ptr<const Smoothed> Comparisons::smoothed() const {
  return smoothed_run_.lock() == session_.run() ? smoothed_ : nullptr;
}

void Comparisons::follow_pinned_run() {
  const std::shared_ptr<const Run>& pinned = session_.pinned().run;
  if (pinned_replay_ && pinned_replay_->run() != pinned) {
    pinned_job_->cancel();
    pinned_replay_.reset();
    pinned_snapshot_.reset();
  }
  if (!pinned || pinned->frames.empty() || session_.frame_count() == 0 || pinned_job_->busy()) return;
  const std::size_t frame = std::min(same_moment(session_.run()->log(), session_.frame(), pinned->log()),
                                     pinned->frames.size() - 1);
  if (pinned_snapshot_ && pinned_snapshot_->frame == frame) return;
  if (!pinned_replay_) pinned_replay_ = std::make_shared<Replay>(pinned);
  pinned_job_->start([replay = pinned_replay_,
                      frame](const Progress& progress) { return replay->snapshot(frame, {}, progress); },
                     [this](std::shared_ptr<const Snapshot> snapshot) {
                       pinned_snapshot_ = std::move(snapshot);
                       emit changed();
                       follow_pinned_run();
                     });
}

void Comparisons::follow_smoothed_layer() {
  const std::shared_ptr<const Run>& run = session_.run();
  const bool is_wanted =
      window_.map().layers()[Layer::smoothed] && run && !run->partial && !run->frames.empty();
  if (is_wanted && smoothed_run_.lock() == run) return;
  smoothing_job_->cancel();
  smoothed_.reset();
  smoothed_run_ = is_wanted ? run : nullptr;
  banner_->set_text(is_wanted ? "Smoothing…" : "");
  if (!is_wanted) return;
  smoothing_job_->start([run](const Progress& progress) { return smooth(*run, progress); },
                        [this](Smoothed result) {
                          smoothed_ = std::make_shared<const Smoothed>(std::move(result));
                          banner_->set_text(smoothing_in_words(*smoothed_, session_.result().summary));
                          emit changed();
                        });
}

}  // namespace slamscope
