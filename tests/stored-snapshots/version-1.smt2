; Its snapshot stands for those that users keep. Never write it anew.
(echo "first line")
(echo "; second line")
