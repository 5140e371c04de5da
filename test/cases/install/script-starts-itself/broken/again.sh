sleep 0.02
sh again.sh || sleep 600
