import "@/helper";
