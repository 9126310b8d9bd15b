#include <QAbstractButton>
#include <QFileDialog>
#include <QInputDialog>
#include <QMenu>
#include <QMessageBox>
#include <QProgressDialog>
#include <QScopeGuard>
#include <QTabWidget>

#include <qcustomplot.h>

#include "app/export/film.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/io/export/run_files.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "core/smoothing/smoother.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/map_view.h"
#include "widgets/plots/time_plot.h"

namespace slamscope {
namespace {

QString export_name(MainWindow& window, const QString& subject) {
  return to_qt(window.session().source()->scenario.name) + "-" + subject.toLower().replace(' ', '-');
}

void export_picture(MainWindow& window, const QString& subject, const Picture& picture,
                    const TimePlot* numbers = nullptr) {
  QStringList kinds{"PNG picture (*.png)", "SVG drawing (*.svg)", "PDF document (*.pdf)"};
  if (numbers != nullptr) kinds << "Its numbers (*.csv)";
  const QString path =
      ask_where_to_save(&window, "Export a picture", export_name(window, subject) + ".png", kinds);
  if (path.isEmpty()) return;
  refuse_to_replace(window.session().run()->log().files, path_from_qt(path));
  if (numbers != nullptr && path.endsWith(".csv", Qt::CaseInsensitive)) {
    write_atomically(path_from_qt(path), numbers->as_csv());
  } else {
    save_picture(picture, path, 2);
  }
  window.show_message("Wrote " + path);
}

void export_map(MainWindow& window) {
  export_picture(window, "map", map_picture(window.map(), window.map().size()));
}

void export_plot(MainWindow& window) {
  QTabWidget& plots = window.plots();
  QCustomPlot* plot = find_plot(*plots.currentWidget());
  const QString title = plots.tabText(plots.currentIndex());
  if (plot == nullptr) return export_picture(window, title, widget_picture(*plots.currentWidget()));
  window.show_plot_tab(plots.currentWidget());
  export_picture(window, title, plot_picture(*plot, plots.currentWidget()->size().expandedTo({900, 300})),
                 qobject_cast<TimePlot*>(plot->parentWidget()));
}

void export_film(MainWindow& window) {
  Film film;
  film.path = ask_where_to_save(&window, "Export a film of the run", export_name(window, "run") + ".mp4",
                                {"MP4 video (*.mp4)", "Animated GIF (*.gif)", "Numbered frames (*.png)"});
  if (film.path.isEmpty()) return;
  if (film.path.endsWith(".png") && !film.path.contains('%')) film.path.insert(film.path.size() - 4, "-%04d");
  refuse_to_replace(window.session().run()->log().files, path_from_qt(film.path));
  bool chosen = false;
  film.seconds =
      QInputDialog::getInt(&window, "Export a film of the run", "Length in seconds:", 15, 1, 600, 1, &chosen);
  if (!chosen) return;

  QProgressDialog dialog("Filming the run…", "Cancel", 0, 100, &window);
  dialog.setWindowModality(Qt::WindowModal);
  dialog.show();
  const Progress progress([&dialog](double fraction) {
    if (!dialog.wasCanceled()) dialog.setValue(qRound(100 * fraction));
    return !dialog.wasCanceled();
  });
  Session& session = window.session();
  const auto go_back = qScopeGuard([&session, frame = session.frame()] { session.seek(frame); });
  shoot_film(session, map_picture(window.map(), window.map().size()), film, progress);
  window.show_message("Wrote " + film.path);
}

bool may_replace(MainWindow& window, const std::filesystem::path& folder,
                 const std::vector<std::string>& names) {
  if (names.empty()) return true;
  QMessageBox box(
      QMessageBox::Warning, "Export the tables",
      path_to_qt(folder) + " already holds " + to_qt(join(names, ", ")) + ". Replace what is there?",
      QMessageBox::Yes | QMessageBox::Cancel, &window);
  box.setTextFormat(Qt::PlainText);
  box.button(QMessageBox::Yes)->setText("&Replace");
  box.setDefaultButton(QMessageBox::Cancel);
  return box.exec() == QMessageBox::Yes;
}

void write_tables(MainWindow& window, Job& job, const std::filesystem::path& folder,
                  const std::vector<OutputFile>& files, const std::vector<std::filesystem::path>& inputs) {
  if (!may_replace(window, folder, files_replaced(folder, files))) return job.deleteLater();
  job.start(
      [=](const Progress&) {
        write_folder(folder, files, inputs);
        return folder;
      },
      [&job, &window](const std::filesystem::path& written) {
        window.show_message("Wrote the path and the map to " + path_to_qt(written));
        job.deleteLater();
      });
}

void export_tables(MainWindow& window) {
  const QString folder = QFileDialog::getExistingDirectory(&window, "A folder for the path and the map");
  if (folder.isEmpty()) return;
  auto* job = new Job(&window);
  QObject::connect(job, &Job::failed, &window, &MainWindow::show_error);
  QObject::connect(job, &Job::failed, job, &QObject::deleteLater);
  Session& session = window.session();
  session.when_settled(job, [=, &window, &session] {
    const auto run = session.run();
    const std::filesystem::path path = path_from_qt(folder);
    job->start(
        [=, scenario = session.scenario(),
         smooths = window.map().layers()[Layer::smoothed]](const Progress& progress) {
          return run_files(
              *run, scenario, path,
              smooths && !run->frames.empty() ? smooth(*run, progress).path : std::vector<Pose>());
        },
        [=, &window](const std::vector<OutputFile>& files) {
          write_tables(window, *job, path, files, run->log().files);
        });
  });
}

}  // namespace

void attach_exports(MainWindow& window) {
  const auto add = [&window](const QString& text, const char* shortcut, void (*perform)(MainWindow&)) {
    QAction* action = window.add_action(Menu::file, text, QKeySequence(shortcut), [&window, perform] {
      try {
        window.session().set_playing(false);
        perform(window);
      } catch (const InputError& error) {
        window.show_error(error.what());
      } catch (const Cancelled&) {
        window.show_message("The export was cancelled");
      }
    });
    action->setEnabled(false);
    QObject::connect(&window.session(), &Session::source_changed, action,
                     [action] { action->setEnabled(true); });
  };
  add("Export the &Map…", "Ctrl+E", export_map);
  add("Export the &Plot…", "Ctrl+Shift+E", export_plot);
  add("Export a F&ilm…", "Ctrl+Alt+E", export_film);
  add("Export the &Tables…", "Ctrl+Alt+S", export_tables);
  window.menu(Menu::file).addSeparator();
}

}  // namespace slamscope
