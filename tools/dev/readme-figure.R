# Draws the README's picture. Run by `make results`.

library(maxspectrum)

fit <- fit_tail(loss ~ 1, danish_fire, method = "adaptive", time = date)
png("man/figures/danish.png", width = 860, height = 340, res = 85)
par(mfrow = c(1, 2), mar = c(4, 4, 2.5, 1))
plot(fit)
plot(fit, which = "return_level", ylab = "Loss (million kroner)")
invisible(dev.off())
