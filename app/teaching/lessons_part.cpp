#include <QAction>
#include <QFileDialog>
#include <QFileInfo>
#include <QHBoxLayout>
#include <QMainWindow>
#include <QPushButton>

#include "app/teaching/lesson_player.h"
#include "app/teaching/teaching.h"
#include "core/parameters/stream_parameters.h"
#include "core/platform/input_error.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/common/while_visible.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/lessons/caption.h"
#include "widgets/lessons/capture_dialog.h"
#include "widgets/lessons/lesson_view.h"
#include "widgets/lessons/step_controls.h"
#include "widgets/tuning/verdict_view.h"

namespace slamscope {
namespace {

class LessonsPart : public QObject {
 public:
  explicit LessonsPart(Workbench& workbench)
      : QObject(&workbench.window()),
        workbench_(workbench),
        session_(workbench.session()),
        workspaces_(workbench.workspaces()),
        player_(new LessonPlayer(workbench)) {
    view_->setObjectName("lesson_view");
    for (const Lesson& lesson : builtin_lessons()) view_->add_lesson(lesson);
    lay_out();
    add_actions();
    connect(view_, &LessonView::step_marked, this, &LessonsPart::show_step);
    connect(view_, &LessonView::step_chosen, this,
            [this](const LessonStep& step) { player_->show_step(step, view_->steps()); });
    connect(view_, &LessonView::link_followed, player_, &LessonPlayer::follow);
    connect(&workspaces_, &Workspaces::changed, this, [this] {
      if (workspaces_.current() == Workspace::teach && view_->steps().empty())
        view_->show_lesson(view_->lesson().title);
      show_caption();
    });
    for (const auto changed : {&Session::run_changed, &Session::frame_changed})
      connect(&session_, changed, this, while_visible(caption_, [this] {
        if (step() == nullptr) show_caption();
      }));
    show_step();
  }

 private:
  void lay_out() {
    auto* const capture = new QPushButton("Capture this view as a step…");
    capture->setObjectName("capture_step");
    capture->setToolTip("Adds it to a lesson of your own (Ctrl+Shift+C)");
    connect(capture, &QPushButton::clicked, this, &LessonsPart::capture);
    auto* const present = new QPushButton("Present");
    present->setObjectName("present");
    present->setToolTip("The map and one caption, on the whole screen (F11)");
    connect(present, &QPushButton::clicked, this, [this] { workbench_.trigger("presentation"); });
    auto* const buttons = new QWidget;
    auto* const row = new QHBoxLayout(buttons);
    row->setContentsMargins(6, 6, 6, 0);
    row->addWidget(present, 1);
    row->addWidget(capture, 2);
    workspaces_.add_panel(Workspace::teach, Side::left, view_, 1);
    workspaces_.add_panel(Workspace::teach, Side::left, buttons);
    workspaces_.add_panel(Workspace::teach, Side::right, controls_[0]);
    workspaces_.caption_strip().addWidget(caption_, 1);
    workspaces_.caption_strip().addWidget(strip_controls_);
    follow_theme(this, [this] { strip_controls_->setFixedWidth(qRound(280 * theme().scale)); });
    for (StepControls* controls : controls_)
      bind_parameters(workbench_, controls->sliders(), [this] { show_values(); });
  }

  void add_actions() {
    workbench_.set_pager([this](int direction) {
      if (workspaces_.current() != Workspace::teach) return false;
      view_->go_to_step(view_->current_step() + direction);
      return true;
    });
    workbench_
        .add_action(Menu::help, "&Learn with the Lessons", {}, [this] { begin(view_->lesson().title); })
        ->setObjectName("begin_lessons");
    workbench_.add_action(Menu::none, "Show or Hide the Lesson", QKeySequence("Ctrl+6"),
                          [this] { workspaces_.toggle(view_); });
    workbench_.add_action(Menu::none, "Capture This View as a Step…", QKeySequence("Ctrl+Shift+C"),
                          [this] { capture(); });
    workbench_.add_palette_source([this](std::vector<PaletteEntry>& entries) {
      for (const Lesson& lesson : view_->lessons())
        entries.push_back({lesson.title, "lesson", {}, [this, title = lesson.title] { begin(title); }});
    });
    workbench_.add_file_handler([this](const std::filesystem::path& file) {
      const QString path = path_to_qt(file);
      const bool is_lesson =
          QStringList{"md", "markdown"}.contains(QFileInfo(path).suffix(), Qt::CaseInsensitive);
      if (is_lesson && read(path)) begin(view_->lesson().title);
      return is_lesson;
    });
    workbench_.add_action(Menu::none, "Open a Lesson…", Qt::CTRL | Qt::Key_L, [this] {
      auto* const dialog = new QFileDialog(&workbench_.window(), "Open a lesson", {},
                                           "Markdown (*.md *.markdown *.txt);;All files (*)");
      dialog->setFileMode(QFileDialog::ExistingFile);
      dialog->setAttribute(Qt::WA_DeleteOnClose);
      connect(dialog, &QFileDialog::fileSelected, this, [this](const QString& path) {
        if (read(path)) begin(view_->lesson().title);
      });
      dialog->open();
    });
  }

  bool read(const QString& path) {
    try {
      const Lesson lesson = read_lesson(path);
      view_->add_lesson(lesson);
      view_->show_lesson(lesson.title);
      return true;
    } catch (const InputError& error) {
      workbench_.show_error(error.what());
      return false;
    }
  }

  void begin(const QString& title) {
    view_->show_lesson(title);
    workspaces_.choose(Workspace::teach);
    view_->go_to_step(0);
  }

  /// Null if none is being shown.
  [[nodiscard]] const LessonStep* step() const {
    return workspaces_.current() == Workspace::teach && view_->current_step() >= 0
               ? &view_->steps()[view_->current_step()]
               : nullptr;
  }

  void show_step() {
    const LessonStep* const marked =
        view_->current_step() < 0 ? nullptr : &view_->steps()[view_->current_step()];
    for (StepControls* controls : controls_) controls->show_step(marked);
    workspaces_.set_shown(Workspace::teach, Side::right, !controls_[0]->is_empty());
    workspaces_.set_shown(
        Workspace::teach, Side::below,
        marked != nullptr && (marked->scene.view.contains("plot") || marked->scene.view.contains("signals")));
    show_values();
    show_caption();
  }

  void show_values() {
    for (StepControls* controls : controls_)
      controls->sliders().show_values(session_.parameters(), session_.traits(), session_.changes());
  }

  void show_caption() {
    strip_controls_->setVisible(step() != nullptr && !controls_[1]->is_empty());
    if (step() != nullptr) {
      const bool is_last = view_->current_step() + 1 == std::ssize(view_->steps());
      const QString place =
          QString(" · step %1 of %2").arg(view_->current_step() + 1).arg(view_->steps().size()) +
          (is_last ? ", the last" : "");
      return view_->lesson().version > 1
                 ? caption_->set_words(step()->title, view_->lesson().title + place, step()->caption)
                 : caption_->set_words(view_->lesson().title, place.mid(3), step()->caption);
    }
    if (!session_.run()) return;
    const Scenario& scenario = session_.source()->scenario;
    const RunResult& result = session_.result();
    QStringList figures{QString("Frame %1").arg(session_.frame())};
    if (result.summary.position_rmse) figures << "RMSE " + figure_text(result.summary.position_rmse) + " m";
    if (result.diagnosis.verdict != Verdict::unknown) figures << verdict_title(result.diagnosis.verdict);
    caption_->set_words(to_qt(scenario.name),
                        workspaces_.current() == Workspace::teach
                            ? "PgDown begins the lesson · Esc leaves"
                            : "Space plays · Ctrl+1 shows the sliders · Esc leaves",
                        to_qt(scenario.description).toHtmlEscaped() +
                            (scenario.description.empty() ? "" : "<br>") + figures.join(" · "));
  }

  void capture() {
    if (!session_.run()) return;
    session_.set_playing(false);
    std::vector<const ParameterSpec*> offered = parameters_for(session_.traits());
    std::erase_if(offered, [this](const ParameterSpec* spec) {
      return spec->type == ParameterType::text || spec->type == ParameterType::path ||
             !session_.parameters().applies(*spec, session_.traits());
    });
    const Lesson& open = view_->lesson();
    const QString path = open.version == newest_lesson_version ? open.path : QString();
    auto* const dialog = new CaptureDialog(path.isEmpty() ? "" : open.title, offered, &workbench_.window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, this, [this, dialog, path] { save_step(*dialog, path); });
    dialog->open();
  }

  void save_step(const CaptureDialog& dialog, QString path) {
    LessonLink scene = capture_scene(workbench_);
    scene.sliders = dialog.sliders();
    const QString title = dialog.title();
    const QString caption = dialog.caption();
    if (path.isEmpty())
      path = ask_where_to_save(&workbench_.window(), "A new lesson, or one of yours to add to",
                               "My lesson.md", {"Lesson (*.md)"}, false);
    if (path.isEmpty()) return;
    try {
      append_step(path, title, caption, scene);
    } catch (const InputError& error) {
      return workbench_.show_error(error.what());
    }
    // The lesson now holds the whole of a simulated scene.
    if (scene.scenario && session_.source()->scenario_file.empty()) session_.undo_stack().setClean();
    if (read(path)) view_->mark_step(static_cast<int>(view_->steps().size()) - 1);
    workbench_.show_message("Added the step to " + path +
                            (scene.scenario ? "" : ". Open this log before you give the lesson."));
  }

  Workbench& workbench_;
  Session& session_;
  Workspaces& workspaces_;
  LessonPlayer* player_;
  LessonView* view_ = new LessonView;
  Caption* caption_ = new Caption;
  std::array<StepControls*, 2> controls_{new StepControls,
                                         new StepControls};  ///< beside the map, and beside the caption
  QWidget* strip_controls_ = make_scrolling(controls_[1]);
};

}  // namespace

void attach_lessons(Workbench& workbench) { new LessonsPart(workbench); }

}  // namespace slamscope
