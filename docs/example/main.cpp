#include <hadal/hadal.h>

#include <iostream>

int main() {
  hadal::Scene scene;
  scene.view = {.re = "0", .im = "1", .zoom = "1e100"};
  const hadal::RenderReport report = hadal::render(scene, {"example.png"});
  std::cout << "Drew example.png with " << report.precision_bits << " bits\n";
}
