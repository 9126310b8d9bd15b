#include <QSplitter>
#include <QTabWidget>

#include "app/session/player.h"
#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/qt_text.h"
#include "widgets/common/while_visible.h"
#include "widgets/plots/landmark_table.h"
#include "widgets/plots/run_plots.h"
#include "widgets/plots/time_plot.h"
#include "widgets/signals/signal_plots.h"

namespace slamscope {
namespace {

/// The plots under the map. They share one stretch of time and one cursor.
class PlotsPart : public QObject {
 public:
  explicit PlotsPart(MainWindow& window) : QObject(&window), window_(window), session_(window.session()) {
    connect(&session_, &Session::source_changed, this, [this] { zoomed_ = false; });
    connect(&session_, &Session::run_changed, this, &PlotsPart::show_times);
    connect(&session_, &Session::frame_changed, this, &PlotsPart::show_cursor);
    add_run_plot("Error",
                 [this](const DrawingPointer& run, const DrawingPointer& pinned, const RunNames& names) {
                   return shows_innovations()
                              ? innovation_plots(*session_.run(), session_.pinned().run.get(), names.pinned)
                              : error_plots(run, pinned, names);
                 });
    connect(&session_, &Session::run_changed, this,
            [this] { window_.plots().setTabText(0, shows_innovations() ? "Innovations" : "Error"); });
    add_run_plot("Consistency", consistency_plots);
    add_run_plot("Variance", variance_plots);
    add_landmark_tab();
    attach_signals(window, make_plot());
    add_run_plot("Learned", learned_plots);
    const auto offer_learned = [this, tab = window.plots().count() - 1] {
      window_.plots().setTabVisible(tab, session_.run() && !session_.run()->last.learned.empty());
    };
    offer_learned();
    connect(&session_, &Session::run_changed, this, offer_learned);
    window.documents().add_view_keeper(
        {[&window](Assignments& view) {
           view["plot"] = plot_key(window.plots(), window.plots().currentIndex()).toStdString();
         },
         [&window](const Assignments& view) {
           for (int tab = 0; tab < window.plots().count() && view.contains("plot"); ++tab) {
             if (plot_key(window.plots(), tab) == to_qt(view.at("plot"))) window.plots().setCurrentIndex(tab);
           }
         }});
    window.add_action(Menu::view, "Ne&xt Plot", QKeySequence("Ctrl+Tab"), [&window] {
      const QTabWidget& plots = window.plots();
      int next = plots.currentIndex() + 1;
      while (next < plots.count() && !plots.isTabVisible(next)) ++next;
      window.show_plot_tab(plots.widget(next % plots.count()));
    });
  }

 private:
  /// With no truth to take an error from. GPS alone serves as one, where there is nothing else.
  [[nodiscard]] bool shows_innovations() const {
    const LogTraits& traits = session_.traits();
    return !traits.has_truth &&
           (session_.result().summary.matched > 0 ||
            (!traits.has_gps && !(session_.run()->aids.empty() && session_.run()->gyro.empty())));
  }

  TimePlot* make_plot() {
    auto* plot = plots_.emplace_back(new TimePlot);
    connect(plot, &TimePlot::time_chosen, this, [this](double time) {
      if (session_.run()) session_.seek(frame_at_time(session_.run()->log(), time));
    });
    connect(plot, &TimePlot::zoomed, this, [this](const Interval& shown) {
      shown_ = shown;
      zoomed_ = shown.high - shown.low < 0.999 * (whole_.high - whole_.low);
      show_times();
    });
    return plot;
  }

  void show_times() {
    if (!session_.run() || session_.run()->log().frames.empty()) return;
    const std::vector<Frame>& frames = session_.run()->log().frames;
    whole_ = {frames.front().time, std::max(frames.back().time, frames.front().time + 1e-3)};
    if (!zoomed_) shown_ = whole_;
    for (TimePlot* plot : plots_) plot->set_times(whole_, shown_);
    show_cursor();
  }

  void show_cursor() {
    if (session_.frame_count() == 0) return;
    for (TimePlot* plot : plots_) plot->set_cursor(session_.run()->log().frames[session_.frame()].time);
  }

  void add_run_plot(const QString& title,
                    const std::function<PlotContent(const DrawingPointer&, const DrawingPointer&,
                                                    const RunNames&)>& content_of) {
    TimePlot* plot = make_plot();
    window_.add_plot_tab(title, plot);
    const auto refresh = while_visible(plot, [this, plot, content_of] {
      if (!session_.run()) return;
      PlotContent content = content_of(session_.result().drawing, session_.pinned().drawing,
                                       names_of_runs(*session_.run(), session_.pinned().run.get()));
      plot->set_panels(std::move(content.panels), std::move(content.data));
    });
    // A moment later, so that the map is on screen first.
    connect(&session_, &Session::run_changed, plot,
            [plot, refresh] { QTimer::singleShot(1, plot, refresh); });
    connect(&session_, &Session::pinned_changed, plot, refresh);
    follow_theme(plot, refresh);
  }

  void add_landmark_tab() {
    auto* tab = new QSplitter;
    table_ = new LandmarkTable;
    history_plot_ = make_plot();
    tab->addWidget(table_);
    tab->addWidget(history_plot_);
    tab->setSizes({1000, 1000});
    window_.add_plot_tab("Landmarks", tab);
    connect(table_, &LandmarkTable::landmark_chosen, &session_, &Session::select_landmark);
    connect(&session_, &Session::snapshot_changed, this, while_visible(table_, [this] { compute_errors(); }));
    connect(&session_, &Session::run_changed, this,
            while_visible(history_plot_, [this] { compute_history(); }));
    connect(&session_, &Session::selection_changed, this, [this] {
      table_->select(session_.selected_landmark());
      show_history();
    });
    follow_theme(this, [this] { show_history(); });
  }

  void compute_errors() {
    const auto snapshot = session_.snapshot();
    if (!snapshot) return table_->show_map(LandmarkKind::point, {}, {});
    if (errors_job_->busy()) return;
    errors_job_->start(
        [run = session_.run(), snapshot](const Progress&) { return landmark_errors(*run, snapshot->belief); },
        [this, snapshot, kind = session_.run()->landmark_kind](const std::vector<LandmarkError>& errors) {
          table_->show_map(kind, snapshot->belief, errors);
          if (snapshot != session_.snapshot()) compute_errors();
        });
  }

  void compute_history() {
    if (!session_.run() || session_.run()->partial) return;
    history_job_->start(
        [run = session_.run()](const Progress& progress) {
          const std::size_t samples = run->last.landmarks.size() > 200 ? 150 : 400;
          return landmark_variances(*run, map_history(*run, no_id, samples, progress));
        },
        [this](const std::shared_ptr<const LandmarkVariances>& history) {
          history_ = history;
          show_history();
        });
  }

  void show_history() {
    if (!history_) return;
    PlotContent content = landmark_plots(history_, session_.selected_landmark());
    history_plot_->set_panels(std::move(content.panels), std::move(content.data));
  }

  MainWindow& window_;
  Session& session_;
  std::vector<TimePlot*> plots_;
  Interval whole_;
  Interval shown_;
  bool zoomed_ = false;
  LandmarkTable* table_ = nullptr;
  TimePlot* history_plot_ = nullptr;
  std::shared_ptr<const LandmarkVariances> history_;
  Job* errors_job_ = new Job(this);
  Job* history_job_ = new Job(this);
};

}  // namespace

QString plot_key(const QTabWidget& plots, int tab) { return tab == 0 ? "Error" : plots.tabText(tab); }

void attach_plots(MainWindow& window) { new PlotsPart(window); }

}  // namespace slamscope
