#include <QAction>
#include <QSplitter>

#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/qt_text.h"
#include "widgets/common/while_visible.h"
#include "widgets/plots/plot_stack.h"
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
    auto* const page = new QSplitter;
    page->addWidget(list_);
    page->addWidget(board_);
    page->setStretchFactor(1, 1);
    page->setSizes({190, 550});
    window.plots().add("Signals", "Signals", page);
    Workspaces& workspaces = window.workspaces();
    workspaces.set_plot(Workspace::debug, page);
    connect(&workspaces, &Workspaces::changed, this, [this, &workspaces] {
      const bool is_lessons = workspaces.current() == Workspace::teach;
      list_->setVisible(!is_lessons);
      board_->set_extensible(!is_lessons);
    });
    window
        .add_action(Menu::none, "Plot a Signal", {},
                    [this, page, &workspaces] {
                      workspaces.choose(Workspace::debug);
                      workspaces.set_plot(Workspace::debug, page);
                      workspaces.set_shown(Workspace::debug, Side::below, true);
                      list_->focus_search();
                    })
        ->setShortcuts({QKeySequence("Ctrl+Shift+P"), QKeySequence("Ctrl+2")});
    connect(list_, &SignalList::chosen, board_,
            [this](const std::string& name, SignalUse use) { board_->add(name, use); });
    connect(&session_, &Session::run_changed, this,
            while_visible(list_, [this] { list_->set_signals(list_signals(*session_.run())); }));

    const auto read = while_visible(board_, [this] { read_signals(); });
    connect(board_, &SignalBoard::plots_changed, this, read);
    connect(&session_, &Session::run_changed, this, read);
    connect(&session_, &Session::pinned_changed, this, read);
    connect(job_, &Job::failed, &window, &MainWindow::show_error);
    follow_theme(this, [this] { draw(); });
    window.documents().add_view_keeper(
        {[this](Assignments& view) {
           if (board_->plots() != first_plots()) view["signals"] = format_plots(board_->plots());
         },
         [this](const Assignments& view) {
           board_->set_plots(view.contains("signals") ? parse_plots(view.at("signals")) : first_plots());
         }});
  }

 private:
  /// Until the user chooses others.
  [[nodiscard]] std::vector<PlotSpec> first_plots() const {
    return parse_plots(session_.traits().has_truth ? "error.position; pose.sigma_x, pose.sigma_y"
                                                   : "pose.sigma_x, pose.sigma_y; pose.sigma_theta");
  }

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
