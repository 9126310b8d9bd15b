#include <QAction>
#include <QSplitter>

#include "app/session/player.h"
#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/qt_text.h"
#include "widgets/common/while_visible.h"
#include "widgets/plots/landmark_table.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/plots/run_plots.h"
#include "widgets/plots/time_plot.h"
#include "widgets/signals/signal_plots.h"
#include "widgets/timeline/timeline.h"

namespace slamscope {
namespace {

/// The plots under the map. They share one stretch of time and one cursor with each other and the timeline.
class PlotsPart : public QObject {
 public:
  explicit PlotsPart(MainWindow& window) : QObject(&window), window_(window), session_(window.session()) {
    connect(&session_, &Session::source_changed, this, [this] { zoomed_ = false; });
    connect(&session_, &Session::run_changed, this, &PlotsPart::show_times);
    connect(&session_, &Session::frame_changed, this, &PlotsPart::follow_frame);
    connect(&window.timeline(), &Timeline::zoomed, this, [this](std::size_t first, std::size_t last) {
      zoom({session_.run()->log().frames[first].time, session_.run()->log().frames[last].time});
    });
    connect(&window.workspaces(), &Workspaces::changed, this, [this] {
      for (TimePlot* plot : plots_) plot->set_hides_future(window_.workspaces().presenting());
    });
    add_pages();
    add_actions();
    PlotStack& stack = window.plots();
    window.documents().add_view_keeper(
        {[&stack](Assignments& view) { view["plot"] = stack.current().key.toStdString(); },
         [&stack](const Assignments& view) {
           if (const auto* const page = view.contains("plot") ? stack.find(to_qt(view.at("plot"))) : nullptr)
             stack.turn_to(page->widget);
         }});
  }

 private:
  void add_pages() {
    const auto errors = [this](const DrawingPointer& run, const DrawingPointer& pinned,
                               const RunNames& names) {
      return shows_innovations()
                 ? innovation_plots(*session_.run(), session_.pinned().run.get(), names.pinned)
                 : error_plots(run, pinned, names);
    };
    const QWidget* const overview = add_run_plot(
        "Overview", [errors](const DrawingPointer& run, const DrawingPointer& pinned, const RunNames&) {
          constexpr std::size_t most_errors = 3;                // with more, none could be read
          PlotContent content = errors(run, pinned, {"", ""});  // the map's legend has the names
          if (content.panels.size() > most_errors) content.panels.resize(most_errors);
          return with_consistency(std::move(content), run, pinned);
        });
    const QWidget* const error = add_run_plot("Error", errors);
    add_run_plot("Consistency", consistency_plots);
    add_run_plot("Variance", variance_plots);
    add_landmark_page();
    attach_signals(window_, make_plot());
    const QWidget* const learned = add_run_plot("Learned", learned_plots);
    window_.plots().set_offered(learned, false);
    connect(&session_, &Session::run_changed, this, [=, this] {
      PlotStack& stack = window_.plots();
      stack.set_title(overview,
                      shows_innovations() ? "Innovations and consistency" : "Errors and consistency");
      stack.set_title(error, shows_innovations() ? "Innovations" : "Error");
      stack.set_offered(learned, !session_.run()->last.learned.empty());
    });
  }

  void add_actions() {
    Workspaces& workspaces = window_.workspaces();
    const auto show = [&workspaces](bool shown) {
      workspaces.set_shown(workspaces.current(), Side::below, shown);
    };
    window_.add_action(Menu::none, "Show or Hide the Plots", QKeySequence("Ctrl+0"),
                       [show, &workspaces] { show(!workspaces.is_shown(Side::below)); });
    window_.add_action(Menu::none, "Next Plot", QKeySequence("Ctrl+Tab"), [this, show] {
      window_.plots().turn_to_next();
      show(true);
    });
    window_.add_palette_source([this, show](std::vector<PaletteEntry>& entries) {
      for (const PlotStack::Page& page : window_.plots().pages()) {
        entries.push_back({page.title,
                           "plot",
                           {},
                           [this, show, widget = page.widget] {
                             window_.plots().turn_to(widget);
                             show(true);
                           },
                           page.is_offered});
      }
    });
  }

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
    connect(plot, &TimePlot::zoomed, this, &PlotsPart::zoom);
    return plot;
  }

  void zoom(const Interval& shown) {
    if (!(shown.low < shown.high)) return;
    shown_ = shown;
    zoomed_ = shown.high - shown.low < 0.999 * (whole_.high - whole_.low);
    show_times();
  }

  void show_times() {
    if (!session_.run() || session_.run()->log().frames.empty()) return;
    const std::vector<Frame>& frames = session_.run()->log().frames;
    whole_ = {frames.front().time, std::max(frames.back().time, frames.front().time + 1e-3)};
    if (!zoomed_) shown_ = whole_;
    for (TimePlot* plot : plots_) plot->set_times(whole_, shown_);
    const auto frame = [this](double time) {
      return static_cast<double>(frame_at_time(session_.run()->log(), time));
    };
    window_.timeline().set_zoom(zoomed_ ? std::optional(Interval{frame(shown_.low), frame(shown_.high)})
                                        : std::nullopt);
    show_cursor();
  }

  /// A zoomed view turns its page when the cursor leaves it.
  void follow_frame() {
    if (session_.frame_count() == 0) return;
    const double time = session_.run()->log().frames[session_.frame()].time;
    const double span = shown_.high - shown_.low;
    if (!zoomed_ || (time >= shown_.low - span / 100 && time <= shown_.high)) return show_cursor();
    const double low = std::max(whole_.low, std::min(time - span / 4, whole_.high - span));
    zoom({low, low + span});
  }

  void show_cursor() {
    if (session_.frame_count() == 0) return;
    for (TimePlot* plot : plots_) plot->set_cursor(session_.run()->log().frames[session_.frame()].time);
  }

  QWidget* add_run_plot(const QString& title,
                        const std::function<PlotContent(const DrawingPointer&, const DrawingPointer&,
                                                        const RunNames&)>& content_of) {
    TimePlot* plot = make_plot();
    window_.plots().add(title, title, plot);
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
    return plot;
  }

  void add_landmark_page() {
    auto* tab = new QSplitter;
    table_ = new LandmarkTable;
    history_plot_ = make_plot();
    tab->addWidget(table_);
    tab->addWidget(history_plot_);
    tab->setSizes({1000, 1000});
    window_.plots().add("Landmarks", "Landmarks", tab);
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

void attach_plots(MainWindow& window) { new PlotsPart(window); }

}  // namespace slamscope
