#include <QDockWidget>

#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/qt_text.h"
#include "widgets/common/while_visible.h"
#include "widgets/plots/time_plot.h"
#include "widgets/signals/signal_board.h"
#include "widgets/signals/signal_plots.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

/// The list of a run's signals, and the plots that the user makes of them.
class SignalsPart : public QObject {
 public:
  SignalsPart(MainWindow& window, TimePlot* plot)
      : QObject(&window),
        window_(window),
        session_(window.session()),
        plot_(plot),
        board_(new SignalBoard(plot)) {
    board_->setObjectName("Signals");
    window.add_plot_tab("Signals", board_);
    QDockWidget* const dock = window.add_dock("signals", "Signals", list_, Qt::LeftDockWidgetArea, true);
    const auto show_list = [this, dock] {
      dock->show();
      dock->raise();
      window_.show_plot_tab(board_);
      list_->focus_search();
    };
    window.add_action(Menu::view, "Plot a Si&gnal…", QKeySequence("Ctrl+Shift+P"), show_list);
    connect(board_, &SignalBoard::list_wanted, this, show_list);
    connect(list_, &SignalList::chosen, this, [this](const std::string& name, SignalUse use) {
      window_.show_plot_tab(board_);
      board_->add(name, use);
    });
    // A dock behind another's tab counts as visible, but its list need not follow a slider.
    const auto list = [this, dock] {
      if (session_.run() && !dock->visibleRegion().isEmpty())
        list_->set_signals(list_signals(*session_.run()));
    };
    connect(dock, &QDockWidget::visibilityChanged, this, list, Qt::QueuedConnection);
    connect(&session_, &Session::run_changed, this, list);

    const auto read = while_visible(board_, [this] { read_signals(); });
    connect(board_, &SignalBoard::plots_changed, this, read);
    connect(&session_, &Session::run_changed, this, read);
    connect(&session_, &Session::pinned_changed, this, read);
    connect(job_, &Job::failed, &window, &MainWindow::show_error);
    follow_theme(this, [this] { draw(); });
    window.documents().add_view_keeper(
        {[this](Assignments& view) {
           if (!board_->plots().empty()) view["signals"] = format_plots(board_->plots());
         },
         [this](const Assignments& view) {
           board_->set_plots(parse_plots(view.contains("signals") ? view.at("signals") : ""));
         }});
  }

 private:
  void read_signals() {
    if (!session_.run() || session_.run()->partial || board_->plots().empty()) {
      job_->cancel();
      data_ = std::make_shared<SignalData>();
      return draw();
    }
    job_->start(
        [plots = board_->plots(), run = session_.run(), pinned = session_.pinned().run](
            const Progress& progress) { return read_signal_data(plots, *run, pinned.get(), progress); },
        [this](std::shared_ptr<const SignalData> data) {
          data_ = std::move(data);
          draw();
        });
  }

  void draw() {
    if (!data_ || !session_.run()) return;
    PlotContent content =
        signal_plots(data_, names_of_runs(*session_.run(), session_.pinned().run.get()).pinned);
    plot_->set_panels(std::move(content.panels), std::move(content.data));
  }

  MainWindow& window_;
  Session& session_;
  TimePlot* plot_;
  SignalBoard* board_;
  SignalList* list_ = new SignalList;
  std::shared_ptr<const SignalData> data_;
  Job* job_ = new Job(this);
};

}  // namespace

void attach_signals(MainWindow& window, TimePlot* plot) { new SignalsPart(window, plot); }

}  // namespace slamscope
